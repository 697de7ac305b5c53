"""What pyproject.toml cannot declare: the Cython modules, and the top-level models folder as package data.

`python setup.py build_ext --inplace` compiles only the modules whose sources have changed.
"""

import compileall
import os
import tempfile
from pathlib import Path

from Cython.Build import cythonize
from Cython.Build.Dependencies import create_dependency_tree
from setuptools import Extension, find_packages, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import CompileError

# Cython's support code is compiled once, into this module, and not into each of ours.
SHARED_UTILITY = "spellchan.system._cython_utility"
# The compiled loops check their own bounds. A module that needs otherwise says so in its first line.
DIRECTIVES = {"language_level": 3, "boundscheck": False, "wraparound": False, "cdivision": True, "auto_pickle": False}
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
# The memory checks and the fuzzer build with flags of their own.
FURTHER_FLAGS = os.environ.get("SPELLCHAN_BUILD_FLAGS", "").split()


class BuildBesideSources(build_ext):
    """Also leave the compiled modules in the checkout: Python started there imports it, not the installed copy."""

    def run(self) -> None:
        self.parallel = self.parallel or os.cpu_count()
        if self.inplace and not (self.editable_mode or self.force):
            self.extensions = [extension for extension in self.extensions if self._is_stale(extension)]
            self.force = True
        self._translate_to_cpp()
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

    def _accepts(self, flag: str) -> bool:
        with tempfile.TemporaryDirectory() as folder:
            (source := Path(folder, "empty.cpp")).touch()
            try:
                self.compiler.compile([str(source)], folder, extra_postargs=["-Werror", flag])
            except CompileError:
                return False
        return True


def extension(name: str, sources: list[str], language: str | None = None) -> Extension:
    level = "-O3" if name in HOT_MODULES else "-O1"
    # Python's own flags include -fwrapv, which keeps loops with int indexes from being unrolled or vectorised.
    flags = [] if os.name == "nt" else [level, "-g0", "-fno-wrapv", *FURTHER_FLAGS]
    return Extension(name, sources, language=language, extra_compile_args=flags, extra_link_args=FURTHER_FLAGS)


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
    )
