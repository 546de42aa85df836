"""The programs in examples/ run, and show what they claim."""

import re
import runpy
import subprocess
import sys
from pathlib import Path

import pytest

FOLDER = Path(__file__).parents[1] / "examples"


@pytest.fixture
def run(capsys, repeatable):
    def printed_by(name):
        runpy.run_path(str(FOLDER / name), run_name="__main__")
        return capsys.readouterr().out

    return printed_by


def numbers_after(label, text):
    return [int(found.replace(",", "")) for found in re.findall(label + r" +([\d,]+)", text)]


def test_only_seawall_bills_for_every_visitor(run):
    truth, theirs, ours = numbers_after(":", run("billing_under_attack.py"))
    assert theirs < truth / 2
    assert ours == pytest.approx(truth, rel=0.04)


def test_the_slow_spell_enters_and_leaves_the_window(run):
    is_slow = [value > 100 for value in numbers_after("p99 is", run("latency_window.py"))]
    del is_slow[14]  # the window's edge, where the last slow pane may or may not have expired
    assert is_slow == [8 <= minute <= 13 for minute in range(19)]


def test_the_replicas_differ_in_three_keys(run):
    found = re.findall(r"0+(\d) is only on the (\w+)", run("replica_reconciliation.py"))
    assert found == [("0", "primary"), ("1", "primary"), ("7", "replica")]


@pytest.mark.engines
def test_only_seawall_finds_the_far_cluster():
    command = [sys.executable, FOLDER / "spark_k_means.py"]
    theirs, ours = numbers_after("cost", subprocess.check_output(command, text=True))
    assert ours < 1.05 * 2 * 100_100 < theirs / 100
