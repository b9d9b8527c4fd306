"""Build the Cython kernels, or leave them out if there is no C compiler.

JCF_REQUIRE_KERNELS=1 makes a missing compiler an error. JCF_BOUNDS_CHECK=1 checks every index.
"""

import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import CompileError, PlatformError

KERNELS = Path("jcf_fast/kernels")
CHECKED = os.environ.get("JCF_BOUNDS_CHECK") == "1"
REQUIRED = os.environ.get("JCF_REQUIRE_KERNELS") == "1"
FLAGS = ("-O3", "-g0", "-fno-math-errno")
COMPLEX_FLAG = "-fcx-fortran-rules"  # inline complex products, with safe division
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": CHECKED,
    "initializedcheck": CHECKED,
    "show_performance_hints": not CHECKED,
    "wraparound": False,
    "cdivision": True,
}
UNUSABLE = (
    "the C compiler fails on a file that only includes Python.h. If that header is missing, install"
    " Python's development package, such as python3-dev. To install jcf without its compiled"
    " kernels, run `CC=none pip install .`"
)


def is_installed(program: str) -> bool:
    """Whether a compiler exists. Those in /usr/bin of macOS may only offer to install one."""
    path = shutil.which(program)
    if path is None or sys.platform != "darwin" or Path(path).parent != Path("/usr/bin"):
        return path is not None
    tools = subprocess.run(["/usr/bin/xcode-select", "-p"], capture_output=True, text=True)
    return tools.returncode == 0 and Path(tools.stdout.strip(), "usr/bin").is_dir()


class BuildKernels(build_ext):
    """Compile in parallel, with the flags that suit the compiler."""

    def run(self) -> None:
        """Unless CC names a compiler, take the one that built Python, or else any."""
        if (usual := sysconfig.get_config_var("CC")) and not os.environ.get("CC"):
            found = (cc for cc in (usual, "cc", "gcc", "clang") if is_installed(cc.split()[0]))
            os.environ["CC"] = next(found, usual)
        super().run()

    def build_extensions(self) -> None:
        """Try the compiler before the slow translation to C, then compile."""
        if not self.has_compiler():
            self.leave_out()
            return
        if not self.compiles("#include <Python.h>"):
            raise CompileError(UNUSABLE)
        self.translate()
        flags = list(FLAGS) if self.compiler.compiler_type == "unix" else []
        if flags and self.compiles("int probe;", COMPLEX_FLAG, "-Werror"):
            flags.append(COMPLEX_FLAG)
        for extension in self.extensions:
            extension.extra_compile_args += flags
        self.parallel = self.parallel or os.cpu_count()
        super().build_extensions()

    def has_compiler(self) -> bool:
        """Whether there is a compiler to run, be it one that fails."""
        if self.compiler.compiler_type != "msvc":
            return is_installed(self.compiler.compiler_so[0])
        try:
            self.compiler.initialize()
        except PlatformError:
            return False
        return True

    def leave_out(self) -> None:
        """Go on without kernels, and without those that an earlier build left in its folder."""
        if REQUIRED:
            raise PlatformError("the kernels need a C compiler. Install one, or name it in CC")
        self.warn("no C compiler was found, so jcf_fast gets no kernels; jcf_reference needs none")
        for extension in self.extensions:
            Path(self.get_ext_fullpath(extension.name)).unlink(missing_ok=True)
        self.extensions = []

    def translate(self) -> None:
        """Put C in the place of each Cython source."""
        folder = "build/checked/cython" if CHECKED else "build/cython"
        in_c = cythonize(self.extensions, build_dir=folder, compiler_directives=DIRECTIVES)
        for extension, translated in zip(self.extensions, in_c, strict=True):
            extension.sources, extension.depends = translated.sources, translated.depends

    def compiles(self, code: str, *flags: str) -> bool:
        """Whether the compiler takes this code. It need not be the one that built Python."""
        with tempfile.TemporaryDirectory() as folder:
            source = Path(folder, "probe.c")
            source.write_text(f"{code}\n")
            try:
                self.compiler.compile([str(source)], folder, extra_postargs=list(flags))
            except CompileError:
                return False
        return True


setup(
    cmdclass={"build_ext": BuildKernels},
    ext_modules=[
        Extension(
            f"jcf_fast.kernels.{source.stem}",
            [source.as_posix()],
            include_dirs=[KERNELS.as_posix()],
            depends=[(KERNELS / "simd.h").as_posix()],
        )
        for source in sorted(KERNELS.glob("*.pyx"))
    ],
)
