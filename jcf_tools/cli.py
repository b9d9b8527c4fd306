"""The start of the `jcf` command. It imports nothing slow until it can answer Ctrl-C."""

import contextlib
import io
import os
import signal
import sys
import threading
from collections.abc import Iterator, Sequence

INTERRUPTED, BROKEN_PIPE = 130, 141  # a shell's exit statuses for these signals


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command on these arguments, or on the process's own, and return its exit status."""
    try:
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="replace")  # not every console has "×"
        with _interrupts_deferred():
            from jcf_tools.command.arguments import parse_arguments
            from jcf_tools.command.run import run
        return run(parse_arguments(argv))
    except KeyboardInterrupt:
        print("jcf: interrupted", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # for the flush at exit
        return BROKEN_PIPE


@contextlib.contextmanager
def _interrupts_deferred() -> Iterator[None]:
    """Keep Ctrl-C until the end: a compiled module that is loading turns it into other errors."""
    usual = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if not usual or threading.current_thread() is not threading.main_thread():
        yield
        return
    pressed = []
    signal.signal(signal.SIGINT, lambda number, _: pressed.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
    if pressed:
        raise KeyboardInterrupt
