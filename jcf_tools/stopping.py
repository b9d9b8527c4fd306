"""End the command when it is asked to. This imports nothing slow."""

import _thread
import contextlib
import os
import signal
import socket
import sys
import threading
import time
from collections.abc import Iterator
from types import FrameType
from typing import NoReturn

GRACE = 1.0  # seconds in which the command can still tidy up and leave by itself
MESSAGES = {signal.SIGINT: "jcf: interrupted", signal.SIGTERM: "jcf: terminated"}


class Terminated(BaseException):
    """SIGTERM, raised as Ctrl-C is, so that children are ended and drafts removed."""


STOPS = KeyboardInterrupt, Terminated


def status_of(number: int) -> int:
    """A shell's exit status for a signal."""
    return 128 + number


@contextlib.contextmanager
def stoppable() -> Iterator[None]:
    """Python handles a signal only between calls of LAPACK, so a thread ends a call that lasts."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    with contextlib.ExitStack() as undo:
        if signal.getsignal(signal.SIGTERM) == signal.SIG_DFL:
            undo.callback(signal.signal, signal.SIGTERM, signal.signal(signal.SIGTERM, _terminate))
        undo.callback(setattr, sys, "unraisablehook", usual := sys.unraisablehook)
        # A signal that lands in a finalizer is lost to Python, but not to the thread.
        sys.unraisablehook = lambda lost: None if lost.exc_type in STOPS else usual(lost)
        reader, writer = socket.socketpair()
        undo.enter_context(writer).setblocking(False)
        undo.callback(signal.set_wakeup_fd, signal.set_wakeup_fd(writer.fileno()))
        _thread.start_new_thread(_watch, (reader, writer))  # a `Thread` would free BLAS's threads
        yield


def _terminate(number: int, frame: FrameType | None) -> NoReturn:
    raise Terminated


def _watch(reader: socket.socket, writer: socket.socket) -> None:
    """Each signal arrives as one byte. The writer is closed when the command has ended."""
    with reader:
        for (number,) in iter(lambda: reader.recv(1), b""):
            if number in MESSAGES:
                time.sleep(GRACE)
                if writer.fileno() >= 0:
                    with contextlib.suppress(OSError):
                        os.write(2, f"{MESSAGES[signal.Signals(number)]}\n".encode())
                    os._exit(status_of(number))


@contextlib.contextmanager
def interrupts_deferred() -> Iterator[None]:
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
