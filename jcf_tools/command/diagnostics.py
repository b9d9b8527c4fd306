"""The library's diagnostics, as the command says them and as --json lists them."""

from typing import Any

from jcf_reference import Diagnostic
from jcf_tools.command.report import finite_or_none

FUNCTIONS = {"exact_jordan_form": "--exact (exact_jordan_form)"}


def as_flag(name: str, value: Any) -> str:
    """One entry of a remedy, as an option."""
    if name == "function":
        return FUNCTIONS.get(value, value)
    return f"--{name}" if value is True else f"--{name} {value}"


def as_text(warning: Warning | str) -> str:
    """A warning, with options in the place of keyword arguments."""
    diagnostic = getattr(warning, "diagnostic", None)
    return diagnostic._worded(as_flag) if diagnostic else str(warning)


def as_record(diagnostic: Diagnostic) -> dict[str, Any]:
    """The same as JSON can hold it."""
    z = diagnostic.eigenvalue
    return {
        "kind": diagnostic.kind,
        "eigenvalue": None if z is None else [finite_or_none(z.real), finite_or_none(z.imag)],
        "remedy": diagnostic.remedy,
        "message": diagnostic._worded(as_flag),
    }
