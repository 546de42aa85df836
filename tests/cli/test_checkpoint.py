"""A run that is stopped at any moment, and run again, counts each row once."""

import gzip
import json
import os
import random
import resource
import shutil
import signal
import stat
import subprocess
import sys
import time
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet
import pytest

import seawall as sw
from seawall.tables._checkpoint import Checkpoint
from seawall.tables._reading import csv_rows, options

SAVING = ["--checkpoint", "run.checkpoint", "--checkpoint-every", "0"]
ROWS = [{"a": row % 17, "b": row * 7 % 23, "c": row / 4} for row in range(120)]
COMMANDS = {
    "profile": "profile --json",
    "window": "profile --json --window 50",
    "sample": "sample -n 20 --seed 1",
    "cluster": "cluster -k 2 --seed 1 --json",
    "regress": "regress --target c --json",
    "pca": "pca --json",
    "sparsify": "sparsify --seed 1",
    "fingerprint": "fingerprint --capacity 2 -o /dev/null",
}


class KilledError(BaseException):
    pass


def as_csv(rows, delimiter=","):
    lines = [list(rows[0]), *(row.values() for row in rows)]
    return "".join(delimiter.join(map(str, line)) + "\n" for line in lines)


@pytest.fixture
def table(folder, monkeypatch):
    monkeypatch.setattr(options, "BLOCK_BYTES", 200)
    monkeypatch.setattr(csv_rows, "_SAMPLED_BYTES", 100)
    (folder / "table.csv").write_text(as_csv(ROWS))
    return "table.csv"


@pytest.fixture
def killed(seawall, monkeypatch, capsys):
    """Runs a command until it is about to make one more save than it is allowed."""

    def run(*arguments, saves=2):
        save, left = Checkpoint.save, iter(range(saves))

        def save_or_die(checkpoint):
            if next(left, None) is None:
                raise KilledError
            save(checkpoint)

        with monkeypatch.context() as patch:
            patch.setattr(Checkpoint, "save", save_or_die)
            try:
                return seawall(*arguments, *SAVING)
            except KilledError:
                run.notes += capsys.readouterr().err
                return None

    run.notes = ""
    return run


def resumed_after_every_piece(killed, *arguments):
    for kills in range(200):
        if outcome := killed(*arguments, saves=3):
            assert (outcome.status, kills > 1) == (0, True), outcome.err
            assert not os.path.exists("run.checkpoint")
            return outcome
    raise AssertionError("the run never got to its end")


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_gives_what_an_unbroken_run_gives(seawall, killed, table, command):
    arguments = *COMMANDS[command].split(), table, table
    assert resumed_after_every_piece(killed, *arguments).out == seawall(*arguments).out


def test_a_resumed_fingerprint_holds_each_row_once(seawall, killed, table):
    resumed_after_every_piece(killed, "fingerprint", table, "-o", "table.seawall", "--capacity", 2)
    assert seawall("diff", table, "table.seawall").status == 0


def as_parquet(rows):
    pyarrow.parquet.write_table(
        pa.Table.from_pylist(rows), sink := pa.BufferOutputStream(), row_group_size=10
    )
    return sink.getvalue().to_pybytes()


FORMS = {
    "gzip": gzip.compress(as_csv(ROWS).encode()),
    "UTF-16 with CRLF": as_csv(ROWS).replace("\n", "\r\n").encode("utf-16"),
    "decimal commas": ("Title\n\n" + as_csv(ROWS, ";").replace(".", ",")).encode(),
    "quoted newlines": as_csv([row | {"d": '"two\nlines"'} for row in ROWS]).encode(),
    "a type that changes": as_csv([*ROWS, {"a": "late", "b": 1, "c": 1}]).encode(),
    "bad rows": as_csv(ROWS).replace("\n3,", "\n").encode(),
    "JSON Lines": "".join(json.dumps(row) + "\n" for row in [*ROWS[:30], {"new": 1}]).encode(),
    "Parquet": as_parquet(ROWS),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_file_is_resumed(seawall, killed, table, form):
    Path("data").write_bytes(FORMS[form])
    arguments = "profile", "data", "data", "data", "--json", "--skip-bad-rows"
    resumed, steady = resumed_after_every_piece(killed, *arguments), seawall(*arguments)
    assert resumed.json == steady.json
    counts = {line for line in (killed.notes + resumed.err).splitlines() if "skipped" in line}
    assert counts == ({"note: data: skipped 7 bad rows"} if form == "bad rows" else set())


def test_a_run_that_met_a_bad_row_goes_on_without_it(seawall, table):
    Path(table).write_text(as_csv(ROWS) + "1\n2,3,4\n")
    assert seawall("profile", table, *SAVING).status == 2
    outcome = seawall("profile", table, *SAVING, "--skip-bad-rows", "--json")
    assert (outcome.json["rows"], "resuming" in outcome.err) == (121, True)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("profile edited.csv", "has changed"),
        ("profile table.csv table.csv", "has changed"),
        ("profile table.csv --epsilon 0.1", "epsilon 0.01, not 0.1"),
        ("profile table.csv --no-header", "header"),
        ("pca table.csv", "command 'profile'"),
        ("profile -", "pipe"),
        ("profile table.csv --save run.checkpoint", "also an output"),
    ],
)
def test_another_input_or_setting_is_refused(seawall, killed, table, arguments, cause):
    killed("profile", table, saves=3)
    before = Path("run.checkpoint").read_bytes()
    Path("edited.csv").write_text(as_csv(ROWS).replace("\n0,", "\n1,", 1))
    outcome = seawall(*arguments.split(), *SAVING)
    assert (outcome.status, outcome.out) == (2, "")
    assert cause in outcome.err
    assert Path("run.checkpoint").read_bytes() == before


def test_a_checkpoint_is_private_and_is_checked_like_any_saved_bytes(seawall, killed, table):
    killed("profile", table, saves=3)
    path = Path("run.checkpoint")
    assert stat.S_IMODE(path.stat().st_mode) == 0o600
    with pytest.raises(sw.FormatError, match="checkpoint of a run"):
        sw.load(path)
    for contents in (path.read_bytes()[:-1], b"notes of my own", sw.Quantiles().to_bytes()):
        path.write_bytes(contents)
        assert seawall("profile", table, *SAVING).status == 2
        assert path.read_bytes() == contents


@pytest.mark.parametrize("command", COMMANDS)
def test_the_checkpoints_of_each_release_are_resumed(seawall, table, command):
    arguments = *COMMANDS[command].split(), table
    shutil.copy(Path(__file__).parents[1] / "checkpoints" / f"v1-{command}", "run.checkpoint")
    resumed = seawall(*arguments, *SAVING)
    assert (resumed.status, "resuming" in resumed.err) == (0, True)
    if command in ("regress", "pca"):  # whose last digits depend on the processor
        assert resumed.json["rows"] == len(ROWS)
    else:
        assert resumed.out == seawall(*arguments).out


LONG = 200_000
SMALL_BLOCKS = (
    "from seawall.tables._reading import options; options.BLOCK_BYTES = 4096; "
    "from seawall.cli._app import main; main()"
)


def started(**settings):
    command = [sys.executable, "-c", SMALL_BLOCKS, "profile", "long.csv", "--json", *SAVING]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, **settings)


def wait_for_saves(process, count):
    stamps = set()
    while len(stamps) < count and process.poll() is None:
        time.sleep(0.001)
        if os.path.exists("run.checkpoint"):
            stamps.add(os.stat("run.checkpoint").st_mtime_ns)


def check_the_rest(seawall):
    outcome = seawall("profile", "long.csv", "--json", *SAVING)
    assert "resuming" in outcome.err
    counts = [hitter["count"]["value"] for hitter in outcome.json["columns"]["x"]["top"]]
    assert (outcome.json["rows"], counts) == (LONG, [LONG // 10] * 10)


@pytest.fixture
def long_table(folder):
    (folder / "long.csv").write_text("x\n" + "".join(f"{row % 10}00000\n" for row in range(LONG)))


@pytest.mark.usefixtures("long_table")
def test_real_kills(seawall):
    for saves in (3, 5, 8):
        with started() as process:
            wait_for_saves(process, saves)
            time.sleep(random.random() / 100)
            process.kill()
        assert process.returncode == -signal.SIGKILL
    check_the_rest(seawall)


@pytest.mark.usefixtures("long_table")
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_saves_and_says_so(seawall, number):
    with started() as process:
        wait_for_saves(process, 3)
        process.send_signal(number)
        assert b"the same command goes on" in process.communicate()[1]
    assert process.returncode == 130
    check_the_rest(seawall)


@pytest.mark.usefixtures("long_table")
def test_a_disk_that_fills_leaves_the_checkpoint_whole(seawall, killed, folder, monkeypatch):
    monkeypatch.setattr(options, "BLOCK_BYTES", 400_000)
    killed("profile", "long.csv", saves=3)
    before = Path("run.checkpoint").read_bytes()
    with started(preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500))) as run:
        assert b"error: run.checkpoint: File too large" in run.communicate()[1]
    assert Path("run.checkpoint").read_bytes() == before
    assert sorted(os.listdir()) == ["long.csv", "run.checkpoint"]
    check_the_rest(seawall)
