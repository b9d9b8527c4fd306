"""The files that the command writes: each appears whole or not at all, and never over an input."""

import contextlib
import importlib.util
import os
import shutil
import sys
import tempfile
from argparse import Namespace
from collections.abc import Iterable, Iterator
from pathlib import Path

from jcf_reference import JordanStructure, ToleranceSweep, Trace
from jcf_reference.core.arrays import Matrix
from jcf_tools import plots
from jcf_tools.command import saving
from jcf_tools.command.arguments import STDIN, Source

SAVE_SUFFIXES = (".npz", ".mat")
PLOT_SUFFIXES = (".png", ".pdf", ".svg", ".eps", ".jpg", ".jpeg")
PANEL_INCHES = 5.5
DOTS_PER_INCH = 150


def check_destinations(options: Namespace) -> None:
    """Refuse now what could not be written after a long computation."""
    if options.save:
        _check_destination("--save", options.save, SAVE_SUFFIXES, options.sources)
        saving.check_keepable(options.save)
    if options.plot:
        _check_destination("--plot", options.plot, PLOT_SUFFIXES, options.sources)
        if importlib.util.find_spec("matplotlib") is None:
            raise ImportError("--plot needs Matplotlib: pip install matplotlib")


def save_arrays(path: Path, names: str, arrays: Iterable[Matrix]) -> None:
    """Write each array under a letter, and keep the other variables of the file."""
    with replacing(path) as draft:
        saving.write_arrays(draft, dict(zip(names, arrays, strict=True)), path)


def save_plot(
    path: Path,
    A: Matrix,
    result: JordanStructure,
    sweep: ToleranceSweep | None,
    trace: Trace | None,
) -> None:
    """Draw the spectrum and the blocks, the sweep if there is one, and below them the trace."""
    from matplotlib.figure import Figure

    count, rows = 2 if sweep is None else 3, 1 if trace is None else 2
    figure = Figure(figsize=(count * PANEL_INCHES, rows * PANEL_INCHES), layout="constrained")
    grid = figure.add_gridspec(rows, count)
    axes = [figure.add_subplot(grid[0, i]) for i in range(count)]
    if trace is not None:
        plots.plot_trace(trace, [figure.add_subplot(grid[1, i]) for i in range(2)])
    plots.plot_spectrum(A, result, ax=axes[0])
    plots.plot_blocks(result, ax=axes[1])
    if sweep is not None:
        plots.plot_sweep(sweep, ax=axes[2])
    with replacing(path) as draft:
        figure.savefig(draft, dpi=DOTS_PER_INCH)


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A draft to write to, which takes the place of `path` only once it is complete."""
    target = path.resolve()  # through a symbolic link, not over it
    try:
        with tempfile.TemporaryDirectory(prefix=".jcf-", dir=target.parent) as folder:
            draft = Path(folder, "draft" + path.suffix.lower())
            yield draft
            with draft.open("r+b") as stream:
                os.fsync(stream.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
    except OSError as error:
        raise OSError(f"cannot write {path}: {error.strerror or error}") from error


def _check_destination(
    option: str, path: Path, suffixes: tuple[str, ...], sources: list[Source]
) -> None:
    if path.suffix.lower() not in suffixes:
        raise ValueError(f"{option} {path}: the name must end in one of {', '.join(suffixes)}")
    if not path.parent.is_dir():
        raise ValueError(f"{option} {path}: there is no folder {path.parent}")
    if path.exists() and not path.is_file():
        raise ValueError(f"{option} {path}: it exists, and is not a file")
    if not os.access(path.parent, os.W_OK) or (path.exists() and not os.access(path, os.W_OK)):
        raise ValueError(f"{option} {path}: no permission to write")
    if any(_is_input(path, source) for source in sources):
        raise ValueError(f"{option} {path}: that would overwrite the input; give another name")


def _is_input(path: Path, source: Source) -> bool:
    """Whether the source is this file, under whatever name, or redirected from it."""
    if source.is_example or (source.name == STDIN and sys.stdin is None):
        return False
    try:
        opened = sys.stdin.fileno() if source.name == STDIN else source.name
        return os.path.samestat(path.stat(), os.stat(opened))
    except OSError:
        return False
