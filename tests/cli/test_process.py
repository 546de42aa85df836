"""What only a real process shows: imports, terminals, pipes and signals."""

import os
import pty
import signal
import subprocess
import sys

import pytest

SEAWALL = [sys.executable, "-m", "seawall"]
TABLE = b"a,b\n1,x\n2,y\n"


@pytest.mark.parametrize("arguments", [["-c", "import seawall"], ["-m", "seawall", "--help"]])
def test_starting_imports_nothing_heavy(arguments):
    run = subprocess.run([sys.executable, "-X", "importtime", *arguments], capture_output=True)
    imported = {line.split("|")[-1].strip() for line in run.stderr.decode().splitlines()}
    assert run.returncode == 0
    assert "seawall" in imported
    assert not imported & {"numba", "scipy", "sklearn", "pyarrow", "pandas"}


def test_a_terminal_gets_a_progress_bar():
    ours, theirs = pty.openpty()
    environment = os.environ | {"TERM": "xterm"}
    command = [*SEAWALL, "profile", "-"]
    run = subprocess.run(
        command, input=TABLE, stdout=subprocess.PIPE, stderr=theirs, env=environment
    )
    assert b"Reading" in os.read(ours, 65_536)
    assert run.stdout.startswith(b"2 rows, 2 columns")
    os.close(ours)
    os.close(theirs)


def test_an_ascii_terminal_gets_ascii():
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    data = TABLE + "3,é\n".encode()
    run = subprocess.run(
        [*SEAWALL, "profile", "-"], input=data, capture_output=True, env=environment
    )
    assert b"@@@" in run.stdout
    assert rb"\xe9" in run.stdout


def test_a_closed_pipe_ends_the_run_quietly(seawall):
    seawall("profile", "-", stdin=TABLE)  # so that nothing is left to compile
    reader, writer = os.pipe()
    os.close(reader)
    run = subprocess.run(
        [*SEAWALL, "profile", "-"], input=TABLE, stdout=writer, stderr=subprocess.PIPE
    )
    os.close(writer)
    assert (run.returncode, run.stderr) == (141, b"")


def test_an_interrupt_ends_the_run_quietly(seawall):
    seawall("profile", "-", stdin=TABLE * 50_000)  # so that nothing is left to compile
    with subprocess.Popen(
        [*SEAWALL, "profile", "-"],
        stdin=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        process.stdin.write(TABLE * 50_000)  # more than a pipe holds, so the command has begun
        process.send_signal(signal.SIGINT)
        assert (process.communicate()[1], process.returncode) == (b"", 130)
