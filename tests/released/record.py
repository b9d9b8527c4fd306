"""Record what a release offers and stores. Run it on that release, with the folder to fill."""

import importlib
import inspect
import json
import pickle
import re
import subprocess
import sys
from pathlib import Path

import numpy as np

BACKENDS = "jcf_reference", "jcf_fast"
PAIR = [[1, 1, 1, 0], [-2, -1, 0, -1], [0, 0, -1, -1], [0, 0, 2, 1]]  # blocks (2,) at ±i


def command(*words):
    words = [sys.executable, "-m", "jcf_tools", *map(str, words)]
    return subprocess.run(words, capture_output=True, text=True, check=True).stdout


def parameters(thing):
    """For each argument: its name, whether it may be positional, and whether it is optional."""
    is_function = inspect.isroutine(thing) and callable(thing)
    found = inspect.signature(thing).parameters.values() if is_function else ()
    return [[p.name, p.kind is not p.KEYWORD_ONLY, p.default is not p.empty] for p in found]


def surface():
    """Every public name with its arguments, and the flags of the command."""
    names = {}
    for path in *BACKENDS, "jcf_reference.gallery", "jcf_tools":
        module = importlib.import_module(path)
        for name in module.__all__:
            names[f"{path}:{name}"] = parameters(thing := getattr(module, name))
            members = vars(thing) if inspect.isclass(thing) and path != "jcf_fast" else ()
            for member in (m for m in members if not m.startswith("_")):
                names[f"{path}:{name}.{member}"] = parameters(getattr(thing, member))
    return {"names": names, "flags": sorted(set(re.findall(r"--[a-z-]+", command("--help"))))}


def results(jcf):
    """One of each kind, with nothing cached."""
    A = jcf.gallery.example5()
    return {
        "form": jcf.jordan_form(A),
        "paper": jcf.jordan_form(A, method="paper"),
        "real": jcf.jordan_form(PAIR, real=True),
        "balanced": jcf.jordan_form([[3, 1e6], [-1e-6, 1]], balance=True),
        "staircase": jcf.staircase_form(A),
        "structure": jcf.jordan_structure(A),
        "eigentriplet": jcf.eigentriplet(A, 2.01, (3, 2)),
        "roots": jcf.multroot(np.poly([1, 1, 1, 2, 2])),
        "sweep": jcf.tolerance_sweep([[1, 1], [1e-8, 1]]),
        "ranks": jcf.jordan_structure(A).rank_table(1),
        "bundle": jcf.Bundle([(3, 2), (1,)]),
        "controls": jcf.PaperControls(gap=1e-5),
    }


def record(folder):
    lines = json.dumps(surface()).replace(', "jcf_', ',\n"jcf_')
    (folder / "surface.json").write_text(lines + "\n")
    (folder / "example5.json").write_text(command("--example", "example5", "--json"))
    for suffix in "npz", "mat":
        command("--example", "example5", "--save", folder / f"example5.{suffix}")
    for backend in BACKENDS:
        stored = pickle.dumps(results(importlib.import_module(backend)))
        (folder / f"{backend}.pickle").write_bytes(stored)


if __name__ == "__main__":
    record(Path(sys.argv[1]))
