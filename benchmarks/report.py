"""The options that every benchmark takes, and its tables in Markdown."""

import argparse
import os
import platform
from collections.abc import Callable, Iterable, Sequence
from importlib.metadata import version
from pathlib import Path

from threadpoolctl import threadpool_info, threadpool_limits

from benchmarks.readme import with_headlines

RESULTS = Path(__file__).parent / "results"
README = Path(__file__).parents[1] / "README.md"

Section = Callable[[argparse.Namespace], str]


def run(name: str, description: str | None, sections: Sequence[Section]) -> None:
    """Print each section, measured on one BLAS thread, and store them all on request."""
    parser = argparse.ArgumentParser(f"python -m benchmarks.{name}", description=description)
    parser.add_argument("--quick", action="store_true", help="small sizes and few trials")
    parser.add_argument("--save", action="store_true", help=f"write benchmarks/results/{name}.md")
    options = parser.parse_args()
    parts = []
    with threadpool_limits(1):
        for section in sections:
            parts.append(section(options))
            print(parts[-1], end="\n\n", flush=True)
    parts.append(provenance(f"{parser.prog}{' --quick' * options.quick}"))
    print(parts[-1])
    if options.save:
        (RESULTS / f"{name}.md").write_text("\n\n".join(parts) + "\n", encoding="utf-8")
        README.write_text(with_headlines(README.read_text("utf-8"), RESULTS), encoding="utf-8")


def table(title: str, note: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A heading, a note and a table that also reads well in a terminal."""
    cells = [list(header), *([str(cell) for cell in row] for row in rows)]
    first, *widths = (max(3, *map(len, column)) for column in zip(*cells, strict=True))
    lines = [[name.ljust(first), *map(str.rjust, rest, widths)] for name, *rest in cells]
    lines.insert(1, ["-" * first, *("-" * (width - 1) + ":" for width in widths)])
    body = "\n".join(f"| {' | '.join(line)} |" for line in lines)
    return f"### {title}\n\n{note}\n\n{body}"


def figures(x: float) -> str:
    """Three significant figures, without an exponent."""
    return f"{float(f'{x:.3g}'):,.0f}" if x >= 99.95 else f"{x:#.3g}"


def duration(seconds: float) -> str:
    """A time in the unit that suits it."""
    scale, unit = (1, "s") if seconds >= 1 else (1e3, "ms") if seconds >= 1e-3 else (1e6, "µs")
    return f"{figures(seconds * scale)} {unit}"


def provenance(command: str) -> str:
    """The command, the machine and the versions."""
    pools = (pool for pool in threadpool_info() if pool["user_api"] == "blas")
    blas = sorted({f"{pool['internal_api']} {pool['version']}" for pool in pools})
    return (
        f"Measured by `{command}` on {processor()} ({os.cpu_count()} cores, {platform.system()}),"
        f" with Python {platform.python_version()}, NumPy {version('numpy')},"
        f" SciPy {version('scipy')} and one thread of {' and '.join(blas) or 'BLAS'}."
    )


def processor() -> str:
    """The model of the processor, which `platform` does not report on Linux."""
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    models = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return next(models, platform.processor() or platform.machine())
