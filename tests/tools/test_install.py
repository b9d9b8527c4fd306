"""An installation without a C compiler: the build, and the command that comes of it."""

import importlib.util
import json
import os
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

SETUP = Path(__file__).parents[2] / "setup.py"
KERNEL = "jcf_fast/kernels/blocks"
SETTINGS = "CC", "LDSHARED", "JCF_REQUIRE_KERNELS", "JCF_BOUNDS_CHECK"
BUILDS = pytest.mark.skipif(
    os.name != "posix" or not all(map(importlib.util.find_spec, ["Cython", "setuptools"])),
    reason="needs a shell and the build tools",
)


@pytest.fixture
def build(tmp_path):
    """Run setup.py on one empty kernel, with only the given shell scripts on PATH."""
    (tmp_path / KERNEL).parent.mkdir(parents=True)
    (tmp_path / f"{KERNEL}.pyx").touch()
    (tmp_path / KERNEL).with_name("simd.h").touch()

    def run(scripts=(), **settings):
        for name, script in dict(scripts).items():
            (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
            (tmp_path / name).chmod(0o755)
        env = {name: value for name, value in os.environ.items() if name not in SETTINGS}
        env |= {"PATH": str(tmp_path), **settings}
        words = [sys.executable, SETUP, "build_ext", "--inplace"]
        return subprocess.run(words, cwd=tmp_path, env=env, capture_output=True, text=True)

    return run


@BUILDS
@pytest.mark.parametrize(
    ("scripts", "settings"), [({}, {}), ({}, {"CC": ""}), ({"cc": "exit 1"}, {"CC": "none -O2"})]
)
def test_no_compiler_builds_nothing(build, tmp_path, scripts, settings):
    done = build(scripts, **settings)
    assert done.returncode == 0
    assert "no C compiler" in done.stderr
    assert not list(tmp_path.rglob("*.c"))


@BUILDS
def test_kernels_can_be_required(build):
    done = build(JCF_REQUIRE_KERNELS="1")
    assert done.returncode
    assert "need a C compiler" in done.stderr


@BUILDS
@pytest.mark.parametrize(("name", "settings"), [("false", {"CC": "false"}), ("clang", {})])
def test_a_compiler_that_fails_is_an_error(build, name, settings):
    done = build({name: "exit 1"}, **settings)
    assert done.returncode
    assert "python3-dev" in done.stderr


@BUILDS
def test_a_compiler_that_fails_on_a_kernel_is_an_error(build):
    done = build({"cc": 'case "$*" in *blocks.c*) echo refused >&2; exit 1;; esac'}, CC="cc")
    assert done.returncode
    assert "refused" in done.stderr


@pytest.fixture
def setup(monkeypatch):
    """The names that setup.py defines."""
    monkeypatch.setattr("setuptools.setup", lambda **_: None)
    return runpy.run_path(str(SETUP))


@BUILDS
@pytest.mark.parametrize(
    ("status", "folder", "installed"), [(2, "", False), (0, "removed", False), (0, "tools", True)]
)
def test_the_stub_of_macos_is_no_compiler(setup, monkeypatch, tmp_path, status, folder, installed):
    (tmp_path / "tools/usr/bin").mkdir(parents=True)
    answer = subprocess.CompletedProcess([], status, folder and f"{tmp_path / folder}\n")
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "darwin")
        patch.setattr(shutil, "which", str)
        patch.setattr(subprocess, "run", lambda *_, **__: answer)
        found = [setup["is_installed"](path) for path in ("/usr/bin/clang", "/opt/bin/clang")]
    assert found == [installed, True]


@BUILDS
def test_windows_without_msvc_has_no_compiler(setup):
    class Absent:
        compiler_type = "msvc"

        def initialize(self):
            raise setup["PlatformError"]("Microsoft Visual C++ 14.0 or greater is required")

    command = setup["BuildKernels"](importlib.import_module("setuptools").Distribution())
    command.compiler = Absent()
    assert not command.has_compiler()


@pytest.fixture
def unbuilt(tmp_path):
    """Run the command with a copy of jcf_fast that has no compiled file."""
    source = Path(importlib.util.find_spec("jcf_fast").origin).parent
    shutil.copytree(source, tmp_path / "jcf_fast", ignore=shutil.ignore_patterns("*.so", "*.pyd"))
    start = "import sys; sys.path.insert(0, '.'); from jcf_tools.cli import main; sys.exit(main())"

    def run(*arguments):
        words = [sys.executable, "-c", start, "--example", "example5", *arguments]
        done = subprocess.run(words, cwd=tmp_path, capture_output=True, text=True)
        return done.returncode, done.stdout, done.stderr.splitlines()

    return run


@pytest.mark.parametrize("flags", [["--plot", "A.svg"], ["--exact", "--example", "example5"]])
def test_the_command_says_once_that_it_runs_on_the_reference(unbuilt, flags):
    status, out, messages = unbuilt("--json", *flags)
    records = [json.loads(line) for line in out.splitlines()]
    assert [value["segre"] for value in records[-1]["eigenvalues"]] == [[1], [3, 2], [2, 2]]
    [notice] = [line for line in messages if line.startswith("jcf:")]
    assert (status, "reference backend" in notice) == (0, True)


def test_a_backend_that_is_named_is_taken_at_its_word(unbuilt):
    assert unbuilt("--backend", "reference")[::2] == (0, [])
    status, out, [message] = unbuilt("--backend", "fast")
    assert (status, out, "C compiler" in message) == (1, "", True)


@pytest.mark.parametrize("suffix", [".so", ".cpython-30-other.so"])
def test_broken_kernels_are_not_taken_for_missing_ones(unbuilt, tmp_path, suffix):
    (tmp_path / f"{KERNEL}{suffix}").write_text("not a library")
    status, out, [message] = unbuilt()
    assert (status, out, "do not load" in message) == (1, "", True)
    assert "--backend reference" in message
