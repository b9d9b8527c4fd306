"""Build the Cython kernels. JCF_BOUNDS_CHECK=1 builds them with every index checked."""

import os
import tempfile
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import CompileError

KERNELS = Path("jcf_fast/kernels")
CHECKED = os.environ.get("JCF_BOUNDS_CHECK") == "1"
FLAGS = ("-O3", "-g0", "-fno-math-errno")
COMPLEX_FLAG = "-fcx-fortran-rules"  # inline complex products, with safe division


class BuildKernels(build_ext):
    """Compile in parallel, with the flags that suit the compiler."""

    def build_extensions(self) -> None:
        """Set the flags, then compile."""
        flags = list(FLAGS) if self.compiler.compiler_type == "unix" else []
        if flags and self.accepts(COMPLEX_FLAG):
            flags.append(COMPLEX_FLAG)
        for extension in self.extensions:
            extension.extra_compile_args += flags
        self.parallel = self.parallel or os.cpu_count()
        super().build_extensions()

    def accepts(self, flag: str) -> bool:
        """Whether the compiler knows a flag. It need not be the one that built Python."""
        with tempfile.TemporaryDirectory() as folder:
            source = Path(folder, "probe.c")
            source.write_text("int probe;\n")
            try:
                self.compiler.compile([str(source)], folder, extra_postargs=[flag, "-Werror"])
            except CompileError:
                return False
        return True


setup(
    cmdclass={"build_ext": BuildKernels},
    ext_modules=cythonize(
        [
            Extension(
                f"jcf_fast.kernels.{source.stem}",
                [source.as_posix()],
                include_dirs=[KERNELS.as_posix()],
                depends=[(KERNELS / "simd.h").as_posix()],
            )
            for source in sorted(KERNELS.glob("*.pyx"))
        ],
        build_dir="build/checked/cython" if CHECKED else "build/cython",
        compiler_directives={
            "language_level": 3,
            "boundscheck": CHECKED,
            "initializedcheck": CHECKED,
            "show_performance_hints": not CHECKED,
            "wraparound": False,
            "cdivision": True,
        },
    ),
)
