"""The programming languages whose comments are read, and the files that are other people's or a program's work."""

import os
from typing import NamedTuple

from spellchan.text.patterns import pattern


class ProgrammingLanguage(NamedTuple):
    """`grammar` is a tree-sitter package and its function, or empty if Pygments reads the language.

    `strings` names the grammar's nodes for them. `aliases` are editors' ids, kernels, interpreters and names of files.
    """

    name: str
    suffixes: str
    grammar: str = ""
    strings: str = ""
    aliases: str = ""


_IN_C, _IN_SCRIPT = "string_literal raw_string_literal", "string template_string jsx_text"
_IN_CSHARP = f"{_IN_C} verbatim_string_literal interpolated_string_expression"
_IN_YAML = "double_quote_scalar single_quote_scalar string_scalar"

LANGUAGES = (
    ProgrammingLanguage("python", ".py .pyi .pyw .pyx .pxd .pxi", "python.language", "string", "pypy"),
    ProgrammingLanguage("javascript", ".js .mjs .cjs .jsx", "javascript.language", _IN_SCRIPT, "node javascriptreact"),
    ProgrammingLanguage("typescript", ".ts .mts .cts", "typescript.language_typescript", "string template_string"),
    ProgrammingLanguage("tsx", ".tsx", "typescript.language_tsx", _IN_SCRIPT, "typescriptreact"),
    ProgrammingLanguage("c", ".c .h", "c.language", "string_literal"),
    ProgrammingLanguage("cpp", ".cc .cpp .cxx .hh .hpp .hxx .ipp .cu .cuh", "cpp.language", _IN_C, "c++"),
    ProgrammingLanguage("rust", ".rs", "rust.language", _IN_C),
    ProgrammingLanguage("go", ".go", "go.language", "interpreted_string_literal raw_string_literal"),
    ProgrammingLanguage("java", ".java", "java.language", "string_literal"),
    ProgrammingLanguage("kotlin", ".kt .kts", "kotlin.language", "string_literal multiline_string_literal"),
    ProgrammingLanguage("csharp", ".cs", "c_sharp.language", _IN_CSHARP, "c# cs"),
    ProgrammingLanguage("ruby", ".rb .rake .gemspec", "ruby.language", "string", "rakefile gemfile"),
    ProgrammingLanguage("php", ".php", "php.language_php", "string encapsed_string"),
    ProgrammingLanguage(
        "shell",
        ".sh .bash .zsh .ksh",
        "bash.language",
        "string raw_string",
        "sh bash zsh ksh dash shellscript",
    ),
    ProgrammingLanguage("yaml", ".yaml .yml", "yaml.language", _IN_YAML),
    ProgrammingLanguage("toml", ".toml", "toml.language", "string"),
    ProgrammingLanguage("r", ".r", aliases="rscript"),
    ProgrammingLanguage("sql", ".sql"),
)
_BY_SUFFIX = {suffix: language for language in LANGUAGES for suffix in language.suffixes.split()}
_BY_NAME = {name: language for language in LANGUAGES for name in (language.name, *language.aliases.split())}
_INTERPRETER = pattern(r"#![ \t]*+(?:\S*/)?(?:env +(?:-\S+ +)*)?([A-Za-z]++)")
_NOT_OURS = pattern(
    r"/(?:_?vendor(?:ed)?|third[-_]?party|3rdparty|extern(?:al)?|bower_components|Pods|_*generated_*)/"
    r"|(?:[.-]min\.js|\.bundle\.js|_pb2(?:_grpc)?\.pyi?|\.pb\.\w+|\.(?:g|generated|[Dd]esigner)\.\w+|[.-]lock\.ya?ml)$"
)
_GENERATED = pattern(
    r"(?im)^[^\w\r\n]{1,8}(?:.{0,80}(?:@generated\b|<auto-?generated|\bgenerated\b.{0,120}\bdo not (?:edit|modify))"
    r"|(?:warning\W*)?do not (?:edit|modify)\b(?! (?:the|below|these))"
    r"|(?:note\W*|warning\W*)?this (?:source )?(?:file|code|module) (?:is|was|has been)"
    r"(?: \w+ally| auto)?[ -]?generated\b"
    r"|(?:auto-?|automatically )generated\b(?![^\r\n]{0,8}\.$)|generated (?:by|automatically)\b)"
)
_HEADER_CHARACTERS = 1500
_MINIFIED_LINE = 500  # characters on average


def language_named(name: str) -> ProgrammingLanguage | None:
    return _BY_NAME.get(name.lower().rstrip("0123456789"))


def language_of(name: str, head: str = "") -> ProgrammingLanguage | None:
    """By a file's suffix, or if it has none by its `#!` line or its name."""
    if suffix := os.path.splitext(name)[1].lower():
        is_xml = head.startswith("<?xml")  # Qt's translations end in .ts too
        return None if is_xml else _BY_SUFFIX.get(suffix)
    if found := _INTERPRETER.match(head):
        return language_named(found[1])
    return language_named(os.path.basename(name)) if name.endswith("file") else None


def is_vendored(path: str) -> bool:
    """By its path within the project. Some generated files are known that way too."""
    return bool(_NOT_OURS.search("/" + path.replace(os.sep, "/")))


def is_generated(source: str) -> bool:
    is_minified = len(source) > 10 * _MINIFIED_LINE and len(source) > _MINIFIED_LINE * (
        source.count("\n") + source.count("\r")
    )
    header = source[:_HEADER_CHARACTERS].lower()
    return is_minified or (("generated" in header or "do not" in header) and bool(_GENERATED.search(header)))
