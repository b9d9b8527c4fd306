"""Build the Cython kernels. JCF_BOUNDS_CHECK=1 builds them with every index checked."""

import os
import platform
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

KERNELS = Path("jcf_fast/kernels")
CHECKED = os.environ.get("JCF_BOUNDS_CHECK") == "1"


class BuildKernels(build_ext):
    """Compile in parallel, with the flags that suit the compiler."""

    def build_extensions(self) -> None:
        """Set the flags, then compile."""
        flags = ["-O3", "-g0", "-fno-math-errno"] if self.compiler.compiler_type == "unix" else []
        if flags and platform.python_compiler().startswith("GCC"):
            flags.append("-fcx-fortran-rules")  # inline complex products, with safe division
        for extension in self.extensions:
            extension.extra_compile_args += flags
        self.parallel = self.parallel or os.cpu_count()
        super().build_extensions()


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
        build_dir="build/checked" if CHECKED else "build/cython",
        compiler_directives={
            "language_level": 3,
            "boundscheck": CHECKED,
            "initializedcheck": CHECKED,
            "wraparound": False,
            "cdivision": True,
        },
    ),
)
