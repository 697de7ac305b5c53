import ast
import io
import json
import random
import re
import shutil
import sysconfig
import tokenize
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from spellchan.documents.checker import Checker
from spellchan.documents.code.languages import LANGUAGES
from spellchan.documents.document import Document
from spellchan.documents.formats.source_code import SourceCode

# In each, only the `leter` before `was sent` is in a comment. A trap has a comment's marker, but is none.
SOURCES = {
    "a.py": 'x = "# a leter"  # The leter was sent.\ndef f():\n    """The leter was sent."""\n',
    "a.js": "let r = /[//] leter/, t = `/* leter */`; // The leter was sent.\n",
    "a.jsx": "const a = <p>// leter</p>; /* The leter was sent. */\n",
    "a.ts": "const a = <T>(x: T) => '// leter'; /** The leter was sent. */\n",
    "a.tsx": "const a = <a href='//leter'>it's</a>; // The leter was sent.\n",
    "a.c": 'char q = \'"\', *s = "/* leter */"; /* The leter was sent. */\n',
    "a.h": 'namespace a { auto s = R"(" // leter)"; } // The leter was sent.\n',
    "a.cpp": 'int n = 1\'000; auto s = "// leter"; //!< The leter was sent.\n',
    "a.rs": 'fn f<\'a>(s: &\'a str) { r#"" // leter"#; } /// The leter was sent.\n',
    "a.go": "package a\nvar s = `// leter`\n// The leter was sent.\n",
    "A.java": 'class A { String s = """\nx // leter"""; /** The leter was sent. */ }\n',
    "a.kt": 'val s = """// leter""" // The leter was sent.\n',
    "a.cs": 'class A { string s = @"\\"" // leter"; /// <summary>The leter was sent.</summary>\n}\n',
    "a.rb": 's = "#{leter}" # The leter was sent.\n=begin\nThe leter was sent.\n=end\n',
    "a.php": "# leter\n<?php $s = '# leter'; # The leter was sent.\n",
    "a.sh": "echo ${#leter} a#leter # The leter was sent.\ncat <<E\n# leter\nE\n",
    "tool": "#!/usr/bin/env python3\n# The leter was sent.\n",
    "a.R": "s <- '# leter' #' The leter was sent.\n",
    "a.sql": "SELECT '-- leter'; -- The leter was sent.\n/* The\n * leter was sent. */\n",
    "b.sql": "CREATE TABLE a (adress text, recieved date);\nCREATE FUNCTION f() RETURNS void AS $$\nBEGIN\n"
    "  -- The leter was sent.\n  RETURN;\nEND;\n$$ LANGUAGE plpgsql;\n",
    "Rakefile": "# The leter was sent.\n",
    "a.yml": "a: b#leter # The leter was sent.\nc: |\n  # leter\n",
    "a.toml": 'a = "# leter" # The leter was sent.\n',
}


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
@pytest.mark.parametrize("name", SOURCES)
def test_only_comments_are_mended(files, check, name, line_end):
    source = SOURCES[name].replace("\n", line_end) + line_end
    files({name: source})
    check("--code", "--write")
    assert Path(name).read_bytes().decode() == source.replace("leter was sent", "letter was sent")


@pytest.mark.parametrize(
    ("name", "source"),
    [
        ("a.sql", "SELECT 'C:\\' AS a, 'b -- @' AS c;"),
        ("a.sql", "SELECT 'it\\'s -- @', `a`;"),
        ("a.sql", "SELECT $$a$$, E'it\\'s -- @';"),
        ("a.sql", "SELECT $$a -- @ $$;"),
        ("a.sql", "COPY t (a) FROM stdin;\n1\tgood -- @\n\\.\n"),
        ("a.sql", "SELECT q'[it's -- @ ]' FROM dual;"),
        ("a.sql", "SELECT [a -- @ ] FROM t;"),
        ("a.R", 'x <- r"(say " # @ )"'),
        ("a.go", "package a\nfunc ExampleA() {\n\t// Unordered output:\n\t// @\n}\n"),
        ("a.go", 'package a // want "@"\n'),
        ("a.go", "// Run it so:\n//\n//\t@\npackage a\n"),
        ("a.cs", "/// <summary>Runs it.</summary>\n/// <code>\n/// @\n/// </code>\nclass A {}\n"),
        ("a.rs", "fn f() {} //~ ERROR @\n"),
        ("a.c", "/* The result will b the same as before. */"),
        ("a.py", "f(1)  # E: @\n"),
    ],
)
def test_what_may_be_data_or_a_tests_expectation_is_not_written(files, check, name, source):
    files({name: (source := source.replace("@", "we keep a seperate list"))})
    check("--code", "--write")
    assert Path(name).read_text() == source


def test_a_comment_that_dialects_dispute_is_still_reported(found):
    assert found("SELECT 'it\\'s'; -- We keep a seperate list here.\n", "sql") == ["seperate"]


def test_a_name_from_elsewhere_is_not_reported(found):
    assert found("from a import (\n    recieve_all,\n)\nrecieve_all('couldn\\'t')\nseperate = 1\n") == ["seperate"]


def test_every_language_has_a_sample():
    assert all(
        any(Path(name).suffix.lower() in language.suffixes.split() for name in SOURCES) for language in LANGUAGES
    )


@pytest.fixture
def found(corrector):
    def found(source, language="python"):
        review = Checker(corrector).review(Document(source, SourceCode(language)))
        return [finding.original for finding in review.findings]

    return found


@pytest.mark.parametrize(
    ("language", "source"),
    [
        ("python", "# I got a long letter\n# form my bank.\n"),
        ("python", "x = 1  # I got a long letter\n       # form my bank.\n"),
        ("python", 'def f():\n    """I got a long letter\n    form my bank."""\n'),
        ("c", "/*\n * I got a long letter\n * form my bank.\n */\n"),
        ("rust", "/// I got a *long* letter\n/// form my bank.\n"),
        ("java", "/** @param a I got a <b>long</b> letter\n * form my bank. */\n"),
        ("python", "# café 😀\ns = 'é'  # I got a long letter form my bank.\n"),
    ],
)
def test_a_sentence_runs_on(found, language, source):
    assert found(source, language) == ["form"]


@pytest.mark.parametrize(
    ("language", "comment"),
    [
        ("python", "# print('A leter was sent to the bank')"),
        ("python", "# for leter in range(3):\n#     return leter"),
        ("python", "# pylint: disable=leter"),
        ("python", "x = 1  # noqa: leter"),
        ("python", "# Copyright 2020 Acme.\n#\n# A leter is needed to copy this."),
        ("python", '"""Sums.\n\n>>> leter\nA leter was sent.\n"""'),
        ("python", '"""Sums::\n\n    A leter was sent.\n"""'),
        (
            "python",
            '"""Sums.\n\n:param leter: a number\n:type leter: a leter\n\nleter : int\n    See :class:`leter`.\n"""',
        ),
        ("python", '"""Sums.\n\nArgs:\n    leter (int): a number, as ``a leter`` is.\n"""'),
        ("javascript", "// const leter = require('a');\n// eslint-disable-next-line leter"),
        ("javascript", "/**\n * @param {leter} leter - See {@link leter}.\n * @example\n * A leter was sent.\n */"),
        ("java", "/** Use {@code a leter}.\n * <pre>\n * A leter was sent.\n * </pre>\n * @author A leter\n */"),
        ("rust", "/// See [leter] and [the bank](leter).\n/// ```\n/// A leter was sent.\n/// ```"),
        ("c", "/** \\param leter a number, as \\p leter is\n \\code\n A leter was sent.\n \\endcode */"),
        ("csharp", '/// <param name="leter">See <see cref="leter"/> and <c>a leter</c>.</param>'),
        ("go", 'package a\n//go:generate leter\n\n// A leter was sent.\nimport "C"'),
        ("sql", "SELECT /*+ A leter was sent */ 1;"),
        ("php", "<?php /** @dataProvider leter\n * @expectedExceptionMessage A leter was sent. */"),
        ("python", 'r"""It is :math:`a`, or \\left(a\\right) for short."""'),
        ("yaml", "# name: leter"),
        ("shell", "# $ make a leter"),
    ],
)
def test_what_is_not_prose_is_left_alone(found, language, comment):
    after = {"python": "#", "yaml": "#", "shell": "#", "sql": "--"}.get(language, "//")
    assert found(f"{comment}\nx\n{after} I recieve it.\n", language) == ["recieve"]


def test_strings_and_identifiers_are_reported_but_never_written(files, check):
    source = 'def recieveMessage(x):\n    raise E("The leter was not sent")\nrecieveMessage(np.arange("A leter"))\n'
    files({"a.py": source})
    status, lines, message = check("--code", "--write", "--min-confidence=0.3")
    assert (status, lines) == (1, ["a.py:1:5: recieve → receive", "a.py:2:18: leter → letter"])
    assert "it is in a string" in message and "it is in the code" in message
    assert Path("a.py").read_text() == source
    assert "+++" not in "".join(check("--code", "--diff")[1])
    assert "fixes" not in check("--code", "--output-format=sarif")[1][0]


@pytest.mark.parametrize(
    "source",
    ["'We dont know what it is.'\n", "x = 1\n'''A leter was sent to me.'''\n", "f'''A leter was sent to me.'''\n"],
)
def test_an_edit_that_would_change_the_program_is_left_unmade(files, check, source):
    files({"a.py": source})
    status, lines, _ = check("--code", "--write")
    assert (status, len(lines), Path("a.py").read_text()) == (1, 1, source)


def test_a_string_that_derails_the_parser_is_no_comment(files, check):
    source = 'class A { String s = """\n// The leter was sent.\n"""; }\n'
    files({"A.java": source})
    check("--code", "--write")
    assert Path("A.java").read_text() == source


def test_an_ascii_file_stays_ascii(files, check):
    files({"a.c": "/* The wifi is on. */\n", "words.txt": "wifi\tWï-Fi\n"})
    assert "the file is ASCII" in check("a.c", "--code", "--write", "--words=words.txt")[2]


def test_the_codes_identifiers_are_the_projects_words(files, check):
    files({"a.md": "The bindle is sent to the bank."})
    alone = check("--code")[1]
    files({"b.py": "def make_bindle(): pass\n"})
    assert (len(alone), check("--code")[1]) == (1, [])


def test_directives_and_words(files, check):
    lines = [
        "a = 1  # A leter.  spellchan: ignore-line",
        "# spellchan: off",
        "recieved = 1  # A leter.",
        "# spellchan: on",
    ]
    lines += [
        "# spellchan: words seperate",
        "seperate = 'x'  # Keep them seperate.",
        "s = '# spellchan: off'  # A leter.",
    ]
    files({"a.py": "\n".join(lines)})
    assert check("--code")[1] == ["a.py:7:29: leter → letter"]


def test_generated_and_vendored_files_are_left_alone_and_counted(files, check):
    typo = "// A leter.\n"
    files({"spellchan.toml": "code = true", "a.go": typo, "vendor/b.go": typo, "c.min.js": typo})
    files({f"{name}.go": f"// Code generated by x. DO NOT EDIT.\n\n{typo}" for name in "def"})
    status, lines, message = check()
    assert (status, lines) == (1, ["a.go:1:6: leter → letter"])
    assert "each of 3 files (d.go, e.go, …) is generated" in message and "not read: 2 vendored or generated" in message
    assert check("vendor")[1] == ["vendor/b.go:1:6: leter → letter"]


def test_without_the_option_source_files_are_named(files, check):
    files({"a.py": "# A leter.", "b.py": "", "c.org": "A leter.", "d.png": b"\x89PNG\0", "README": "A leter."})
    way = "give --code for source files, or name a file to have it read"
    assert check() == (1, ["README:1:3: leter → letter"], f"spellchan: not read: 2 .py, 1 .org; {way}\n")
    assert "is source code, but was read as plain text; give --code" in check("a.py")[2]
    assert "for its comments give --code" in check("a.py", "--write")[2]


def program_of(source):
    """Its tokens by Python's own tokenizer, without comments and docstrings."""
    holders = (ast.Module, ast.ClassDef, ast.FunctionDef, ast.AsyncFunctionDef)
    nodes = (node for node in ast.walk(ast.parse(source)) if isinstance(node, holders) and ast.get_docstring(node))
    docstrings = {(node.body[0].lineno, node.body[0].col_offset) for node in nodes}
    tokens = tokenize.generate_tokens(io.StringIO(source).readline)
    return [token.string for token in tokens if token.type != tokenize.COMMENT and token.start not in docstrings]


def damaged(source, rng):
    """Typos anywhere: in comments, strings and names."""
    typos = {"the": "teh", "does not": "doesnt", "value": "vlaue", "to": "to to", "which": "whcih"}
    return re.sub(
        r"(?<= )(?:the|does not|value|which|to(?= the))(?= )",
        lambda m: typos[m[0]] if rng.random() < 0.05 else m[0],
        source,
    )


@pytest.mark.slow
@pytest.mark.parametrize("package", ["json", "email", "logging"])
def test_the_tokens_of_a_real_package_stay_the_same(files, check, package):
    shutil.copytree(Path(sysconfig.get_path("stdlib"), package), "src", ignore=shutil.ignore_patterns("__pycache__"))
    rng, before = random.Random(1), {}
    for path in sorted(Path("src").rglob("*.py")):
        path.write_text(before.setdefault(path, damaged(path.read_text("utf-8"), rng)), "utf-8")
    check("--code", "--write", "--min-confidence=0.05")
    after = {path: path.read_text("utf-8") for path in before}
    assert 4 * sum(text.count(" teh ") for text in after.values()) < sum(
        text.count(" teh ") for text in before.values()
    )
    for path, text in after.items():
        assert program_of(text) == program_of(before[path])


PIECES = [
    "//",
    "/*",
    "*/",
    "#",
    "--",
    '"',
    "'",
    '"""',
    "`",
    "\n",
    "\r",
    " the leter was sent ",
    "@param",
    "\\",
    "é",
    "{",
    "<?php",
]


@given(st.sampled_from(LANGUAGES), st.lists(st.sampled_from(PIECES), max_size=25).map("".join))
def test_any_text_can_be_read(corrector, language, source):
    result = Checker(corrector).review(Document(source, SourceCode(language.name))).result
    assert re.sub(r"[\w ]", "", result.corrected) == re.sub(r"[\w ]", "", source)


def test_json_names_the_kind_and_the_reason(files, check):
    files({"a.rs": "fn recieve_all() {}"})
    (edit,) = json.loads(check("--code", "--json")[1][0])["edits"]
    assert (edit["kind"], "unmade" in edit) == ("identifier", True)
