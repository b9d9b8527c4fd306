"""The start of the `jcf` command. It imports nothing slow until it can answer Ctrl-C."""

import signal
import sys
from collections.abc import Sequence

from jcf_tools import console
from jcf_tools.stopping import (
    MESSAGES,
    STOPS,
    Terminated,
    interrupts_deferred,
    status_of,
    stoppable,
)

BROKEN_PIPE = 141  # a shell's exit status for that signal


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command on these arguments, or on the process's own, and return its exit status."""
    try:
        console.accept_any_text()
        with stoppable():
            with interrupts_deferred():
                from jcf_tools.command.arguments import parse_arguments
                from jcf_tools.command.run import run
            options = parse_arguments(argv)
            with console.closed_pipes_ignored(bool(options.save or options.plot)):
                return run(options)
    except STOPS as stop:
        number = signal.SIGTERM if isinstance(stop, Terminated) else signal.SIGINT
        print(MESSAGES[number], file=sys.stderr)
        return status_of(number)
    except BrokenPipeError:
        console.discard(sys.stdout)  # for the flush at exit
        return BROKEN_PIPE
