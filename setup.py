"""What pyproject.toml cannot declare: the Cython modules, and the top-level models folder as package data.

`python setup.py build_ext --inplace` compiles only the modules whose sources have changed.
"""

import compileall
import os
import sys
import sysconfig
import tempfile
from collections.abc import Sequence
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

from Cython.Build import cythonize
from Cython.Build.Dependencies import create_dependency_tree
from setuptools import Extension, find_packages, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import CompileError, PlatformError

# Cython's support code is compiled once, into this module, and not into each of ours.
SHARED_UTILITY = "spellchan.system._cython_utility"
# The compiled loops check their own bounds. A module that needs otherwise says so in its first line.
DIRECTIVES = {"language_level": 3, "boundscheck": False, "wraparound": False, "cdivision": True, "auto_pickle": False}
# Plain built-in functions, since under the limited API Cython's own are slow to call. They still have signatures.
DIRECTIVES |= {"binding": False, "embedsignature": True, "embedsignature.format": "clinic"}
# Each of these takes over 2% of the time of some workload, and gets -O3. The rest get -O1, which compiles much faster.
HOT_MODULES = {
    "spellchan.channel.costs",
    "spellchan.chinese.proposer",
    "spellchan.decoding.catalogue",
    "spellchan.decoding.decoder",
    "spellchan.decoding.usage",
    "spellchan.decoding.vocabulary",
    "spellchan.documents.formats.markdown_parser",
    "spellchan.lexicon.forms",
    "spellchan.lexicon.lexicon",
    "spellchan.lexicon.words",
    "spellchan.lm.context",
    "spellchan.lm.scorer",
    "spellchan.lm.sentence",
    "spellchan.scanned.proposer",
    "spellchan.scanned.search",
    "spellchan.text.tokens",
    "spellchan.typed.proposer",
    "spellchan.typed.queries",
}
GNU_FLAGS = [  # for GCC and Clang
    "-g0",
    "-fno-wrapv",  # Python's own flags include -fwrapv, which keeps loops with int indexes from being vectorised
    # These two differ on arm64 by default, and the edits must be the same on every processor.
    "-ffp-contract=off",
    "-fsigned-char",
]
# At -O3, GCC 12.2 can turn a loop's stores of zero into a memset, and run that after the stores that should overwrite
# them. docs/memory-safety.md has the case.
GCC_WORKAROUND = "-fno-tree-loop-distribution"
MSVC_FLAGS = ["/std:c++17", "/utf-8"]
# The memory checks and the fuzzer build with flags of their own.
FURTHER_FLAGS = os.environ.get("SPELLCHAN_BUILD_FLAGS", "").split()
# With the limited API of Python 3.11, one build serves every later Python too. A free-threaded Python does not have it.
IS_LIMITED_API = os.environ.get("SPELLCHAN_LIMITED_API") != "0" and not sysconfig.get_config_var("Py_GIL_DISABLED")
MACROS = [("Py_LIMITED_API", "0x030B0000")] if IS_LIMITED_API else []

COMPILER_TEST = "#include <Python.h>\n#include <vector>\n"
BIG_ENDIAN_TEST = """
#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error big-endian
#endif
"""
COMPILER_ADVICE = {
    "win32": 'Install "Build Tools for Visual Studio", with the workload "Desktop development with C++".',
    "darwin": "Run: xcode-select --install",
}.get(
    sys.platform,
    "Install them with one of:\n"
    "  apt install g++ python3-dev          (Debian, Ubuntu)\n"
    "  dnf install gcc-c++ python3-devel    (Fedora, Red Hat)\n"
    "  apk add g++ python3-dev              (Alpine)",
)


class BuildBesideSources(build_ext):
    """Also leave the compiled modules in the checkout: Python started there imports it, not the installed copy."""

    def run(self) -> None:
        self.parallel = self.parallel or os.cpu_count()
        if self.inplace and not (self.editable_mode or self.force):
            self.extensions = [extension for extension in self.extensions if self._is_stale(extension)]
            self.force = True
        super().run()
        if not self.inplace:
            self.copy_extensions_to_source()
        # pip does this only for an installed copy, and where Python may not write, every start would do it anew.
        compileall.compile_dir("spellchan", quiet=1)

    def build_extensions(self) -> None:
        self._check_compiler()
        self._translate_to_cpp()
        if self.compiler.compiler_type == "msvc":
            for extension in self.extensions:
                extension.extra_compile_args = [*MSVC_FLAGS, *FURTHER_FLAGS]
        else:
            self._set_gnu_flags()
        # The longest jobs go first, so that no core is left working alone at the end.
        self.extensions.sort(key=lambda extension: -os.path.getsize(extension.sources[0]))
        super().build_extensions()

    def build_extension(self, extension: Extension) -> None:
        """Python prefers a module that an earlier build made for its release alone, so remove any such."""
        target = Path(self.get_ext_fullpath(extension.name))
        for folder in (target.parent, Path(*extension.name.split(".")[:-1])):
            for suffix in EXTENSION_SUFFIXES:
                if (name := target.name.partition(".")[0] + suffix) != target.name:
                    (folder / name).unlink(missing_ok=True)
        super().build_extension(extension)

    def _check_compiler(self) -> None:
        if not self._compiles(COMPILER_TEST):
            raise PlatformError(
                f"building spellchan from source needs a C++ compiler and Python's headers. {COMPILER_ADVICE}\n"
                "A wheel of spellchan needs neither: see docs/installing.md."
            )
        if not self._compiles(BIG_ENDIAN_TEST):
            raise PlatformError("spellchan does not support big-endian processors: its models are little-endian")

    def _set_gnu_flags(self) -> None:
        flags = [*GNU_FLAGS, *([GCC_WORKAROUND] if self._compiles("", ["-Werror", GCC_WORKAROUND]) else [])]
        for extension in self.extensions:
            level = "-O3" if extension.name in HOT_MODULES else "-O1"
            standard = ["-std=c++17"] if extension.language == "c++" else []
            extension.extra_compile_args = [level, *standard, *flags, *FURTHER_FLAGS]

    def _is_stale(self, extension: Extension) -> bool:
        """Whether the module is older than its source, a .pxd or .pxi file of ours that it depends on, or this file."""
        compiled, sources = Path(self.get_ext_fullpath(extension.name)), {__file__}
        if extension.name != SHARED_UTILITY:
            needed = create_dependency_tree().all_dependencies(extension.sources[0])
            sources |= {path for path in needed if Path(path).resolve().is_relative_to(Path("spellchan").resolve())}
        return not compiled.exists() or compiled.stat().st_mtime < max(map(os.path.getmtime, sources))

    def _translate_to_cpp(self) -> None:
        translated = cythonize(
            self.extensions,
            nthreads=self.parallel,
            force=self.force,
            build_dir="build/cython",
            compiler_directives=DIRECTIVES,
            shared_utility_qualified_name=SHARED_UTILITY,
        )
        sources = {extension.name: extension.sources for extension in translated}
        for extension in self.extensions:
            extension.sources = sources[extension.name]

    def _compiles(self, code: str, flags: Sequence[str] = ()) -> bool:
        with tempfile.TemporaryDirectory() as folder:
            (source := Path(folder, "trial.cpp")).write_text(code)
            try:
                self.compiler.compile([str(source)], folder, MACROS, extra_postargs=list(flags))
            except (CompileError, PlatformError):  # the second, if Windows has no Visual Studio
                return False
        return True


def extension(name: str, sources: list[str], language: str | None = None) -> Extension:
    return Extension(
        name,
        sources,
        language=language,
        define_macros=list(MACROS),
        extra_link_args=FURTHER_FLAGS,
        py_limited_api=IS_LIMITED_API,
    )


if __name__ == "__main__":  # Cython's worker processes may import this file
    modules = sorted(Path("spellchan").rglob("*.pyx"))
    models = [f"spellchan.models.{path.parent.name}" for path in sorted(Path("models").glob("*/manifest.json"))]
    data = {"": ["py.typed", "*.pyi", "*.json", "*.txt", "*.html", "page/*"]} | {name: ["*"] for name in models}
    setup(
        packages=[*find_packages(include=["spellchan", "spellchan.*"]), *models],
        package_dir={name: "models/" + name.rpartition(".")[2] for name in models},
        package_data=data,
        include_package_data=False,
        ext_modules=[
            extension(SHARED_UTILITY, []),
            *(extension(".".join(path.with_suffix("").parts), [path.as_posix()], "c++") for path in modules),
        ],
        cmdclass={"build_ext": BuildBesideSources},
        options={"bdist_wheel": {"py_limited_api": "cp311"}} if IS_LIMITED_API else {},
    )
