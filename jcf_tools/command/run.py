"""The work of the command: results go to standard output, and all else to standard error."""

import contextlib
import json
import logging
import sys
import warnings
from argparse import Namespace
from collections.abc import Iterator
from types import ModuleType
from typing import Any, NamedTuple

from jcf_reference import Diagnostic, Trace
from jcf_reference.api.arguments import numbers, rational
from jcf_reference.core.arrays import Matrix
from jcf_tools.command import answers, diagnostics, exact_report, outputs, pencil, report
from jcf_tools.command.arguments import Source
from jcf_tools.command.backend import load_backend
from jcf_tools.command.rounding import rounding_hint
from jcf_tools.edges.graph import read_edges
from jcf_tools.files.reader import read_file
from jcf_tools.files.rows import Layout
from jcf_tools.files.variables import Reading

FAILED = 1  # the exit status

# Bad input and failed iterations (LinAlgError is a ValueError). Anything else is a bug.
EXPECTED_ERRORS = (OSError, ValueError, OverflowError, MemoryError, ImportError)


class Heading(NamedTuple):
    """What is said of a matrix before its structure: for people, and for programs."""

    title: str
    nodes: list[str]
    record: dict[str, Any]
    warned: list[Diagnostic]
    """What has been warned of for it so far."""


def run(options: Namespace) -> int:
    """Work through the matrices, and return the exit status."""
    try:
        outputs.check_destinations(options)
        jcf = load_backend(options.backend, _say)
    except EXPECTED_ERRORS as error:
        _say(_cause(error))
        return FAILED
    status = 0
    analyze = _analyze_pencil if options.pencil else _analyze
    for source in [pencil.source(options)] if options.pencil else options.sources:
        try:
            with _messages(source.label, verbose=options.verbose) as warned:
                analyze(jcf, source, options, warned)
        except BrokenPipeError:
            raise
        except EXPECTED_ERRORS as error:
            _say(f"{source.label}: {_cause(error)}")
            status = FAILED
    return status


def _analyze(jcf: ModuleType, source: Source, options: Namespace, warned: list[Diagnostic]) -> None:
    """Read one matrix, print its structure, and write the files that were asked for."""
    reading, graph = _read(jcf, source, options)
    for note in reading.notes:
        _say(f"{source.label}: warning: {note}")
    title = f"{source.label}, {reading.name}" if reading.name else source.label
    title = "\n" * (source is not options.sources[0]) + title
    record: dict[str, Any] = {"file": source.name} if len(options.sources) > 1 else {}
    heading = Heading(title, graph.get("nodes", []), record | graph, warned)
    if options.real and reading.matrix.dtype != float and any(x.imag for x in reading.matrix.flat):
        raise ValueError("--real needs a real matrix, but A has complex entries")
    if options.exact:
        _exactly(jcf, reading.matrix, heading, options)
    else:
        _numerically(jcf, reading.matrix, heading, source, options)


def _analyze_pencil(
    jcf: ModuleType, source: Source, options: Namespace, warned: list[Diagnostic]
) -> None:
    """The same for A and E."""
    A, E = readings = pencil.read(options)
    for name, reading in zip("AE", readings, strict=True):
        for note in reading.notes:
            _say(f"{source.label}: warning: for {name}, {note}")
    form = jcf.kronecker_form(A.matrix, E.matrix, options.tol, balance=options.balance)
    if options.json:
        _print_json(pencil.as_record(form, basis=options.basis), warned)
    else:
        for paragraph in pencil.paragraphs(source.label, form, basis=options.basis):
            print(paragraph, flush=True)
    if options.save:
        weierstrass = tuple(form) if form.is_regular else ()
        names = "QZST" + "YJNX" * form.is_regular
        outputs.save_arrays(options.save, names, form.staircase() + weierstrass)


def _exactly(jcf: ModuleType, A: Matrix, heading: Heading, options: Namespace) -> None:
    form = jcf.exact_jordan_form(A, real=options.real)
    if options.latex:
        print(form.steps().latex(document=True), flush=True)
    elif options.json:
        _print_record(heading, exact_report.as_record(form), form, options)
    else:
        _print_text(heading, exact_report.as_text(heading.title, form), form, options)
    if options.save:
        outputs.save_arrays(options.save, "XJ", exact_report.in_doubles(form))


def _numerically(
    jcf: ModuleType, A: Matrix, heading: Heading, source: Source, options: Namespace
) -> None:
    if trace := _traced(jcf, A, options):
        heading.record["trace"] = str(trace)
    settings = {"method": options.method, "balance": options.balance}
    if options.save or options.real or options.basis or options.modes:
        result = jcf.jordan_form(A, options.tol, real=options.real, **settings)
    else:
        result = jcf.jordan_structure(A, options.tol, **settings)
    if options.prove:
        _ = result.tol_range  # which the reports then show
    if not options.json:  # before the sweep, which takes many times as long
        real = options.real and not options.basis  # which shows J itself
        text = report.as_text(heading.title, result, conditions=options.conditions, real=real)
        _print_text(heading, text, result, options)
    sweep = jcf.tolerance_sweep(A, balance=options.balance) if options.sweep else None
    if options.json:
        record = report.as_record(result, sweep, conditions=options.conditions)
        _print_record(heading, record, result, options)
    elif sweep is not None:
        print(f"\nAs tol grows:\n\n{sweep}", flush=True)
    if not (source.is_example or options.sweep) and (hint := rounding_hint(A, result)):
        _say(f"{source.label}: hint: {hint}")
    if options.save:
        outputs.save_arrays(options.save, "XJ", result)
    if options.plot:
        outputs.save_plot(options.plot, A, result, sweep, trace)


def _traced(jcf: ModuleType, A: Matrix, options: Namespace) -> Trace | None:
    """The steps come first, so that they show even if the method then fails."""
    if not options.trace:
        return None
    with warnings.catch_warnings(action="ignore"):  # the same run follows, and warns
        trace = jcf.trace(A, options.tol)
    if not options.json:
        print(trace, end="\n\n", flush=True)
    return trace


def _print_text(heading: Heading, text: str, result: Any, options: Namespace) -> None:
    print(text, flush=True)
    if heading.nodes and (options.basis or options.modes or options.save):
        print("\nthe nodes, in order:", ", ".join(heading.nodes))
    for paragraph in answers.answers_text(result, options):
        print(f"\n{paragraph}", flush=True)


def _print_record(
    heading: Heading, record: dict[str, Any], result: Any, options: Namespace
) -> None:
    _print_json(heading.record | record | answers.answers_record(result, options), heading.warned)


def _print_json(record: dict[str, Any], warned: list[Diagnostic]) -> None:
    record["diagnostics"] = list(map(diagnostics.as_record, warned))
    print(json.dumps(record, allow_nan=False), flush=True)


def _read(jcf: ModuleType, source: Source, options: Namespace) -> tuple[Reading, dict[str, Any]]:
    """The matrix, and its nodes and number of edges if it is that of a graph."""
    if source.is_example:
        return Reading(jcf.gallery.example(source.name)), {}
    file = source.file()
    most = (rational if options.exact else numbers).MAX_ORDER
    layout = Layout(options.header, options.index, options.decimal, exact=options.exact, most=most)
    if not options.edges:
        return read_file(file, options.var, layout), {}
    A, nodes, edges, notes = read_edges(
        file, layout, options.columns, undirected=options.undirected
    )
    counts = (f"{n} {word}{'s' * (n > 1)}" for n, word in ((len(nodes), "node"), (edges, "edge")))
    return Reading(A, notes, " and ".join(counts)), {"nodes": nodes, "edges": edges}


@contextlib.contextmanager
def _messages(label: str, *, verbose: bool) -> Iterator[list[Diagnostic]]:
    """Show each warning once, as one line, and the progress of the search if it is wanted."""
    log, handler = logging.getLogger("jcf"), logging.StreamHandler()
    handler.setFormatter(logging.Formatter("jcf: %(message)s"))
    level, warned = log.level, list[Diagnostic]()

    def show(message: Warning | str, *_: Any, **__: Any) -> None:
        warned.extend(filter(None, [getattr(message, "diagnostic", None)]))
        _say(f"{label}: warning: {diagnostics.as_text(message)}")

    if verbose:
        log.addHandler(handler)
        log.setLevel(logging.INFO)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", UserWarning)
            warnings.filterwarnings("ignore", "", DeprecationWarning, "matplotlib|pyparsing")
            warnings.showwarning = show
            yield warned
    finally:
        log.removeHandler(handler)
        log.setLevel(level)


def _cause(error: Exception) -> str:
    if isinstance(error, MemoryError):
        return "not enough memory"
    return getattr(error, "strerror", None) or str(error)


def _say(message: str) -> None:
    """One line on standard error."""
    if sys.stderr is not None:  # or print would take standard output
        print("jcf:", *message.splitlines(), file=sys.stderr)
