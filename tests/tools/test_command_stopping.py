"""Signals and closed pipes, on the command in a process of its own."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from test_command import COMMAND, EXAMPLE

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs pipes and signals")

# The work is one call of compiled code that would never return.
ENDLESS = """if True:
    import hashlib, runpy, jcf_reference
    def work(*_, **__):
        print(flush=True)
        hashlib.pbkdf2_hmac("sha512", b"", b"", 2**31 - 1)
    jcf_reference.jordan_structure = work
    runpy.run_module("jcf_tools", run_name="__main__")"""


def started(*command):
    return subprocess.Popen(
        command,
        **dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE),
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a job may ignore it
    )


def into_a_closed_pipe(*options):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*COMMAND, EXAMPLE, *options], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    return done.returncode, done.stderr


@pytest.mark.parametrize("module", ["numpy", "scipy.linalg", "jcf_tools.files"])
def test_ctrl_c_during_the_imports_is_one_line(module):
    code = f"""if True:
        import runpy, signal, sys
        def press(event, details):
            if event == "import" and details[0].startswith({module!r}):
                signal.raise_signal(signal.SIGINT)
        signal.signal(signal.SIGINT, signal.default_int_handler)
        sys.addaudithook(press)
        runpy.run_module("jcf_tools", run_name="__main__")"""
    done = subprocess.run([sys.executable, "-c", code, EXAMPLE], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (130, "jcf: interrupted\n")


def test_a_closed_pipe_is_quiet():
    assert into_a_closed_pipe() == (141, b"")


def test_a_closed_pipe_does_not_stop_saving(tmp_path):
    assert into_a_closed_pipe("--save", tmp_path / "form.npz") == (0, b"")
    with np.load(tmp_path / "form.npz") as form:
        A = np.loadtxt(EXAMPLE, delimiter=",")
        np.testing.assert_allclose(A @ form["X"], form["X"] @ form["J"], atol=1e-8)


@pytest.mark.parametrize(
    ("number", "expected"),
    [(signal.SIGINT, (130, b"jcf: interrupted\n")), (signal.SIGTERM, (143, b"jcf: terminated\n"))],
)
@pytest.mark.parametrize(
    "command", [[*COMMAND, "--json"], [sys.executable, "-c", ENDLESS, "--backend", "reference"]]
)
def test_a_signal_ends_the_command_with_one_line(command, number, expected):
    with started(*command, EXAMPLE, "-") as process:
        try:
            process.stdout.readline()  # now it works, or waits for standard input
            process.send_signal(number)
            assert (process.wait(60), process.stderr.read()) == expected
        finally:
            process.kill()


def has_ended(pid):
    try:
        return Path("/proc", pid, "stat").read_text().rpartition(") ")[2][0] == "Z"
    except OSError:
        return True


@pytest.mark.skipif(sys.platform != "linux", reason="needs /proc")
def test_no_child_is_left(tmp_path):
    np.save(tmp_path / "A.npy", np.random.default_rng(0).integers(-(2**60), 2**60, (150, 150)))
    with started(sys.executable, "-m", "jcf_tools", "--exact", tmp_path / "A.npy") as process:
        children = Path(f"/proc/{process.pid}/task/{process.pid}/children")
        while process.poll() is None and not (found := children.read_text().split()):
            time.sleep(0.01)
        process.terminate()
        assert process.wait(60) == 143
    assert any(has_ended(found[0]) or time.sleep(0.01) for _ in range(1000))


def test_a_name_is_printed_as_it_was_given(tmp_path):
    name = b"./caf\xe9  two.csv"
    done = subprocess.run([*COMMAND, name], cwd=tmp_path, capture_output=True)
    assert done.stderr.startswith(b"jcf: " + name + b": ")
