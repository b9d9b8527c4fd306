"""Record what a release offers and stores. Run it on that release, with the folder to fill."""

import gzip
import importlib
import inspect
import json
import pickle
import re
import subprocess
import sys
import warnings
from fractions import Fraction
from pathlib import Path

import numpy as np

BACKENDS = "jcf_reference", "jcf_fast"
PAIR = [[1, 1, 1, 0], [-2, -1, 0, -1], [0, 0, -1, -1], [0, 0, 2, 1]]  # blocks (2,) at ±i
SCALED = [[3, 1e6], [-1e-6, 1]]
DECAY = [[-1e-10, 0, 0], [1e-10, -1e4, 0], [0, 1e4, 0]]
REDUCIBLE = [  # three diagonal blocks, of which two share the eigenvalue −2
    [-1, 0, 1e6, 0, 1],
    [0, -1e-3, 0, 2, 0],
    [-1e-6, 0, -3, 1, 1e-6],
    [0, 1e-6, 0, -1e-3, 0],
    [0, 1, 0, 1, -2],
]
EXACT = {  # each has a block of size 2
    "rational": [[3, 1, 0], [-1, 1, 0], [1, 0, Fraction(1, 2)]],
    "complex": [[1 + 1j, 1, 0], [-1, -1 + 1j, 0], [0, 1, 2]],
    "irrational": [[0, 2, 1, 0], [1, 0, 0, 1], [0, 0, 0, 2], [0, 0, 1, 0]],
}
CUBIC = [[0, 1, 0], [0, 0, 1], [2, 0, 0]]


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
        "balanced": jcf.jordan_form(SCALED, balance=True),
        "staircase": jcf.staircase_form(A),
        "structure": jcf.jordan_structure(A),
        "eigentriplet": jcf.eigentriplet(A, 2.01, (3, 2)),
        "roots": jcf.multroot(np.poly([1, 1, 1, 2, 2])),
        "sweep": jcf.tolerance_sweep([[1, 1], [1e-8, 1]]),
        "ranks": jcf.jordan_structure(A).rank_table(1),
        "bundle": jcf.Bundle([(3, 2), (1,)]),
        "controls": jcf.PaperControls(gap=1e-5),
    }


def later_results(jcf):
    """What version 2 added, and small results of the earlier kinds. Nothing is cached."""
    exact = {name: jcf.exact_jordan_form(A) for name, A in EXACT.items()}
    with warnings.catch_warnings(action="ignore", category=jcf.JordanWarning):
        doubtful = jcf.jordan_form(DECAY)
    return exact | {
        **{f"{name} modes": jcf.exact_jordan_form(A).modes() for name, A in EXACT.items()},
        "cubic modes": jcf.exact_jordan_form(CUBIC).modes(),
        "exact powers": jcf.exact_jordan_form([[1, 1], [1, 0]]).modes(
            [0, 1], [1, 0], discrete=True
        ),
        "powers": jcf.jordan_form([[1, 1], [1, 0]]).modes([0, 1], [1, 0], discrete=True),
        "modes": jcf.jordan_form(PAIR).modes(),
        "reducible modes": jcf.jordan_form(REDUCIBLE, balance=True).modes(),
        "mode": jcf.jordan_form([[2]]).modes([1], [3]).terms[0],
        "gaussian": jcf.exact_jordan_form([[0.5 + 1j]]).minimal_polynomial[1],
        "pair": jcf.jordan_form(PAIR),
        "reducible": jcf.jordan_form(REDUCIBLE, balance=True),
        "reducible sweep": jcf.tolerance_sweep(REDUCIBLE, [1e-13], balance=True),
        "doubtful": doubtful,
        "staircase": jcf.staircase_form(PAIR),
        "eigentriplet": jcf.eigentriplet(PAIR, 1.01j, (2,)),
        "roots": jcf.multroot([1, -4, 4]),
        **(
            {"defective": jcf.nearest_defective(CUBIC)} if hasattr(jcf, "nearest_defective") else {}
        ),
    }


def spring(p):
    return [[0, 1], [-p[1], -p[0]]]


def added_results(jcf):
    """The kinds that came later, and needed no new version."""
    return {
        "trace": jcf.trace(PAIR),
        "steps": jcf.exact_jordan_form(EXACT["irrational"]).steps(),
        "similarity": jcf.similarity(PAIR, np.transpose(PAIR)),
        "exact real": jcf.exact_jordan_form(PAIR, real=True),
        "pencil": jcf.kronecker_form(PAIR, np.diag([1, 1, 1, 0])),
        "singular pencil": jcf.kronecker_form([[2, 1, 0], [0, 0, 1]], [[1, 0, 0], [0, 0, 0]]),
        "point": (point := jcf.exceptional_point(spring, [2, 1.1])),
        "curve": jcf.exceptional_curve(spring, point.p, ([1.9, 0], [2.1, 2])),
        "splitting": jcf.splitting(spring, point, [1, 0]),
        "polynomial": jcf.polynomial_structure([4, 4, 1]),
    }


def use(result):
    """Its text and every public attribute. This fills its caches."""
    for structure in result if hasattr(result, "distances") else ():
        use(structure)
    if hasattr(result, "expm"):
        result.expm()
    if callable(result):
        result(1)
    absent = () if getattr(result, "is_regular", True) else tuple("JNXY")
    names = [name for name in dir(result) if name[0] != "_" and name not in absent]
    return str(result), [getattr(result, name) for name in names]


def store(path, value, protocol):
    path.write_bytes(gzip.compress(pickle.dumps(value, protocol), mtime=0))


def record(folder):
    folder.mkdir(exist_ok=True)
    lines = json.dumps(surface()).replace(', "jcf_', ',\n"jcf_')
    (folder / "surface.json").write_text(lines + "\n")
    (folder / "example5.json").write_text(command("--example", "example5", "--json"))
    for suffix in "npz", "mat":
        command("--example", "example5", "--save", folder / f"example5.{suffix}")
    for backend in BACKENDS:
        jcf = importlib.import_module(backend)
        (folder / f"{backend}.pickle").write_bytes(pickle.dumps(results(jcf), 4))
        if hasattr(jcf, "exact_jordan_form"):
            later = later_results(jcf)
            store(folder / f"{backend}.unused.pickle.gz", later, protocol=2)
            with warnings.catch_warnings(action="ignore", category=jcf.JordanWarning):
                for result in later.values():
                    use(result)
            store(folder / f"{backend}.used.pickle.gz", later, protocol=5)
        if hasattr(jcf, "trace"):
            (folder / f"{backend}.added.pickle").write_bytes(pickle.dumps(added_results(jcf), 4))


if __name__ == "__main__":
    record(Path(sys.argv[1]))
