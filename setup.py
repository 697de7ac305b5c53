"""What pyproject.toml cannot declare: the Cython modules, and the top-level models folder as package data."""

import compileall
import os
import tempfile
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import CompileError


class BuildBesideSources(build_ext):
    """Also leave the compiled modules in the checkout: Python started there imports it, not the installed copy."""

    def run(self) -> None:
        self.parallel = self.parallel or os.cpu_count()
        super().run()
        if not self.inplace:
            self.copy_extensions_to_source()
        # pip does this only for an installed copy, and where Python may not write, every start would do it anew.
        compileall.compile_dir("spellchan", quiet=1)

    def build_extensions(self) -> None:
        # At -O3, GCC 12.2 can turn a loop's stores of zero into a memset, and run that after the stores that should
        # overwrite them. docs/memory-safety.md has the case.
        if os.name != "nt" and self._accepts(flag := "-fno-tree-loop-distribution"):
            for extension in self.extensions:
                extension.extra_compile_args.append(flag)
        super().build_extensions()

    def _accepts(self, flag: str) -> bool:
        with tempfile.TemporaryDirectory() as folder:
            (source := Path(folder, "empty.cpp")).touch()
            try:
                self.compiler.compile([str(source)], folder, extra_postargs=["-Werror", flag])
            except CompileError:
                return False
        return True


# The memory checks and the fuzzer build with flags of their own.
flags = os.environ.get("SPELLCHAN_BUILD_FLAGS", "").split()
# Python's own flags include -fwrapv, which keeps loops with int indexes from being unrolled or vectorised.
extensions = [
    Extension(
        ".".join(source.with_suffix("").parts),
        [source.as_posix()],
        language="c++",
        extra_compile_args=[] if os.name == "nt" else ["-O3", "-g0", "-fno-wrapv", *flags],
        extra_link_args=flags,
    )
    for source in sorted(Path("spellchan").rglob("*.pyx"))
]
# The compiled loops check their own bounds. A module that needs otherwise says so in its first line.
directives = {"language_level": 3, "boundscheck": False, "wraparound": False, "cdivision": True, "auto_pickle": False}
models = [f"spellchan.models.{manifest.parent.name}" for manifest in sorted(Path("models").glob("*/manifest.json"))]

setup(
    packages=[*find_packages(include=["spellchan", "spellchan.*"]), *models],
    package_dir={name: "models/" + name.rpartition(".")[2] for name in models},
    package_data={"": ["py.typed", "*.pyi", "*.json", "*.txt", "*.html", "page/*"]} | {name: ["*"] for name in models},
    include_package_data=False,
    ext_modules=cythonize(extensions, build_dir="build/cython", compiler_directives=directives),
    cmdclass={"build_ext": BuildBesideSources},
)
