"""Ctrl-C cannot stop a call of FLINT. So long work goes to a child process, which it can."""

import ctypes
import pickle
import signal
import subprocess
import sys
from collections.abc import Callable
from typing import Any

from jcf_reference.beyond.exact.matrices import Integers

LONG_WORK = 400_000  # bits in all of A, beyond which one call of FLINT can take over a second
PR_SET_PDEATHSIG = 1
PROGRAM = "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); import {0}; {0}.serve()"


def interruptibly(A: Integers, function: Callable[..., Any], *arguments: Any) -> Any:
    """Call a function that works on A, in a child process if A is large."""
    bits = (abs(A).max(initial=0) * len(A)).bit_length()
    if A.size * bits <= LONG_WORK or not sys.executable or getattr(sys, "frozen", False):
        return function(*arguments)
    request = pickle.dumps(sys.path) + pickle.dumps((function, arguments))
    command = [sys.executable, "-P", "-c", PROGRAM.format(__name__)]
    child = subprocess.run(command, input=request, capture_output=True, check=False)
    if child.returncode:
        cause = child.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise ChildProcessError(
            f"the process for exact arithmetic ended with status {child.returncode}: "
            + (cause or "it may have run out of memory")
        )
    return pickle.loads(child.stdout)


def serve() -> None:
    """The child's side: read one call, and write its result."""
    if sys.platform == "linux":  # end with the parent, even if that is killed
        ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))
    function, arguments = pickle.load(sys.stdin.buffer)
    pickle.dump(function(*arguments), sys.stdout.buffer)
