"""The prose of a comment or a docstring.

Authors mix the conventions of Markdown, reST, Javadoc, Doxygen and their like, and many comments follow none. So one
reader knows the marks of them all. It sorts the lines into prose, code and lines for tools, and then finds the inline
markup of the prose.
"""

import re
from collections.abc import Sequence

from spellchan.documents.markup.prose import ProseBuilder

Line = tuple[int, int]  # a span of the source, after the comment's marker

_LICENCE_CLUES = ("copyright", "(c)", "spdx", "rights", "licen", "provided", "permission", "software")
_LICENCE = re.compile(
    r"copyright(?: ?\(c\)| ?©|:? +\d{4})|\(c\) \d{4}|spdx-|all rights reserved|licen[cs]ed (?:under|to)"
    r"|(?:public|apache|mit|bsd|bsd-style) licen[cs]e|is provided .{1,2}as.is|permission (?:is hereby|to use)|free software"
)
_FOR_TOOLS = re.compile(
    r"""(?: ! | -\*- | <reference\b | [\w.-]++:[\w=/-] | [@+](?:ts-|flow|jsx|build|formatter|__PURE__) | \#?\s*source\w+URL
    | (?:noqa|nosec|NOLINT\w*|NOSONAR|eslint|tslint|jshint|jslint|prettier-ignore|biome-ignore|deno-lint|istanbul|[cv]8\ ignore
        |shellcheck|clang-format|IWYU|LCOV_\w+|cppcheck-suppress|webpack[A-Z]\w+|noinspection|ReSharper|codespell|cspell)\b
    | (?:type|pylint|pyright|mypy|ruff|flake8|fmt|isort|yapf|pragma|vim?|ex|(?:en)?coding|cython|distutils|rubocop|typed
        |frozen_string_literal|yaml-language-server|renovate|nolint|spellchan|Output):
    | globals?\ [\w$]++(?:,|:|$) )""",
    re.VERBOSE,
)
_TRAILING_PRAGMA = re.compile(r"(?:\#|//) ?(?:noqa|type:|pylint:|pragma:|NOLINT|eslint-)|spellchan:")
_QUOTED = re.compile(r""""(?:[^"\\]|\\.)*+"|(?<!\w)'(?:[^'\\]|\\.)*+'|`[^`]*+`""")
_SENTENCE = re.compile(r"(?<![\w.$@-])[A-Za-z][a-z']*+,?(?: ++[A-Za-z][a-z']*+,?){3}(?![\w(=])")
_SURELY_CODE = re.compile(
    r"""(?:from\ [\w.]++\ )?import\ [\w.*{"']\S*+(?:,\ \S++|\ as\ \w++|.*\ from\ ['"].*)*+$ | \#\s*+(?:include|define|if|endif|pragma)
    | (?:for|if|elif|while|with|def|class|except)\b.*[(\[=<>_.].*(?::|\{)$ | \$\ | (?:SELECT|INSERT|UPDATE|DELETE|CREATE|ALTER|DROP)\s
    | (?:return|raise|throw|yield|use|using|package|del|echo|print|await|require)\ \S++$ | (?:let|var|const|val|export|local)\ .{1,60}=
    """,
    re.VERBOSE,
)
_LIKE_CODE = re.compile(
    r"""(?:[{}(\[\\]|\S;|\)[:,]|=>)$ | ^[})\]] | ^[\w$@.:>!\[\]-]++(?:\(.*\)[,;]?$|\s*+(?:[-+*/|&:<]?=|<-)) | ^[\w"'.-]++:\ \S++$
    | ^(?:[\w:<>*&\[\]]++\ ){1,3}[*&]?\w++(?:\(.*\)$|\ ?=\ ) | ^</?\w[^<>]*+>$ | ^[\w./-]++(?:\ [\w./-]++){0,2}\ --?[a-z]""",
    re.VERBOSE,
)
# What opens a run of code, and what closes it.
_FENCES = (
    (re.compile(r"```(?!.*```)|~~~\w*$"), re.compile(r"^(?:```|~~~)")),
    (
        re.compile(r".*<(?:pre|code|programlisting)\b[^<>]*+>(?!.*</(?:pre|code))"),
        re.compile(r"</(?:pre|code|programl)"),
    ),
    (re.compile(r"[@\\](?:code|verbatim|dot|f\[)(?!\w)(?!.*[@\\]end|\{.*\} )"), re.compile(r"[@\\](?:end[a-z]|f\])")),
    (re.compile(r".*\{@(?:code|snippet)(?![^{}]*+\})"), re.compile(r"^\}|\}</pre>|^[^{]*\}")),
)
_MAY_OPEN = re.compile(r"[`~<@\\]")
_UNTIL_BLANK = re.compile(r">>>|In \[\d*\]:|Traceback \(")
_UNTIL_TAG = re.compile(r"[@\\](?:examples?|usage|examplesIf)\b")
_TAG_LINE = re.compile(r"[@\\][a-zA-Z]{3}")
_LITERAL_FOLLOWS = re.compile(
    r"(?<!\.\. note)(?<!\.\. warning)::$|^\.\. (?:code|sourcecode|math|plot|ipython|doctest|image|test)"
)
# A line that names something, or a row of a table.
_NAME_LINE = re.compile(
    r"""(?:[@\\](?:author|see|since|version|type|typedef|import|import\w+|export|name|file|class|module|memberof|category|group
                 |ingroup|defgroup|addtogroup|rdname|aliases|keywords|package|extends|implements|fn|def|link|inherit\w*|date)\b
    | :(?:r|var)?type\b[^:]*+: | :(?:meta|authors?|copyright|license)\b | (?:Authors?|Maintainers?): | \[[^\]]++\]:\s
    | \.\.\ (?:_|\[|(?!note|warning|deprecated|version)[\w:-]++::) | \*{0,2}[\w.,\ *]{1,80}\ :\ (?![A-Z][a-z]++\ [a-z]++\ [a-z])
    | \S.*?\ {3,}+\S.*?\ {2,}+\S )""",
    re.VERBOSE,
)
# What opens an item of its own, such as a parameter's description.
_LEAD = re.compile(
    r"""[@\\](?:t?param|arg(?:ument)?|prop(?:erty)?|throws?|exception|retval|template|field|option|var|slot|raise)\b(?:\[[\w, ]++\])?
          \s*+(?:\{(?:[^{}]++|\{[^{}]*+\})*+\}\s*+|\[[A-Z][^\]]*+\]\s*+|\S++\s++(?=[&.]*+\$))?(?:\[[^\]]*+\]|\S++)?(?:\s++\[[A-Z][^\]]*+\])?(?:\s++-)?
    | [@\\](?!(?:[abcep]|em|ref)\b)[a-zA-Z]\w*+(?::|\s*+\{(?:[^{}]++|\{[^{}]*+\})*+\}|\s++\[[A-Z][^\]]*+\])?(?!\S)
    | :(?:param|parameter|arg|key|keyword|raises?|returns?|yields?|[ic]?var|except)\b[^:]*+: | \.\.\ \w++::(?:\ \d\S*+)?
    | (?:TODO|FIXME|XXX|HACK|NOTE|BUG|SAFETY)\b(?:\([^()]*+\))?:? | [*&]{0,2}[\w.]++(?:\ \([^()]*+\))?(?:\ ?:|\ --?)(?!\S)
    | (?:[-*+•]|\d{1,2}[.)]|\#{1,6}|=++)(?!\S)""",
    re.VERBOSE,
)
_INLINE = re.compile(
    r"""(?=[`:{<\[\]\\@$%"'|+&*]|\w[\w.]*+\()(?:
      (?P<code>(?::[\w:]++:)?(?P<ticks>`++)(?:[^`']{1,60}+'(?![\w`])(?!.*`)|(?:[^`]|(?!(?P=ticks))`){1,300}?(?P=ticks))_{0,2}
        | \{@(?:[^{}]++|\{[^{}]*+\})*+\} | <(?P<tag>code|c|tt|kbd|var|samp)>.*?</(?P=tag)> | [\\@](?:[acp]|ref)\ \S++
        | \\(?:code|link|eqn|deqn|url|var|pkg)(?:\[[^\]]*+\])?\{(?:[^{}]++|\{[^{}]*+\})*+\}
        | (?<![\w.])\w[\w.]*+\((?!e?s\))(?:[^()]++|\([^()]*+\))*+\) | (?<!\w)(?P<quote>["'|+])[^\s"']{1,60}(?P=quote)(?!\w)
        | \[[^\s\[\]]{1,80}+\](?![(\[]))
    | (?P<markup></?(?:[abiu]|em|strong|span)\b[^<>]*+> | \[(?=[^\[\]]++\][(\[]) | \](?:\([^()]*+\)|\[[^\[\]]*+\]) | \*\*?(?=\w)(?<![\w*]\*)(?=[^*]++\*) | (?<=[\w.])\*\*?(?!\w))
    | (?P<gap></?(?:p|br|li|[oud]l|t[dhr]|h\d|summary|remarks|returns|para|(?:type)?param|exception|value|item|description)\b[^<>]*+> | \\[nrt])
    | (?P<symbol></?[\w!][^<>]{0,200}+> | \$[^\s$][^$]{0,100}\$(?!\w) | \$?\{[^{}]{0,100}+\} | %(?:\(\w++\))?[-+\#\d.*]*+[a-zA-Z]\w*+ | [\\@$]\w++ | &\w++; ) )
    """,
    re.VERBOSE,
)
_INDENT_OF_CODE = 4


def add_comment(prose: ProseBuilder, lines: Sequence[Line]) -> None:
    source, closer, literal_indent = prose.source, None, -1
    is_after_blank, margin, skips_paragraph, awaits_tag = True, None, False, False
    has_licence = bool(lines) and is_licence(source[lines[0][0] : lines[-1][1]])
    for start, end in lines:
        whole = source[start:end]
        if not (text := whole.strip()):
            is_after_blank, skips_paragraph = True, False
            prose.end_paragraph()
            continue
        lead = len(whole) - len(whole.lstrip())
        indent = len(whole[:lead].expandtabs(_INDENT_OF_CODE + 1))
        margin = indent if margin is None else margin
        if closer:
            closer = None if closer.search(text) else closer
        elif awaits_tag and not _TAG_LINE.match(text):
            pass
        elif not (skips_paragraph or 0 <= literal_indent < indent):
            closer = (
                next((closing for opening, closing in _FENCES if opening.match(text)), None)
                if _MAY_OPEN.search(text)
                else None
            )
            awaits_tag, literal_indent = bool(_UNTIL_TAG.match(text)), indent if _LITERAL_FOLLOWS.search(text) else -1
            skips_paragraph = bool(_UNTIL_BLANK.match(text) or (has_licence and is_licence(text)))
            is_set_off = is_after_blank and indent >= margin + _INDENT_OF_CODE and not _SENTENCE.search(text)
            if not (closer or awaits_tag or skips_paragraph or is_set_off or _is_not_prose(text)):
                if indent < margin:
                    prose.end_paragraph()
                add_line(prose, start + lead, start + lead + len(text))
                is_after_blank, margin = False, indent
                continue
            is_after_blank = is_set_off
        prose.end_paragraph()
    prose.end_paragraph()


def is_licence(text: str) -> bool:
    text = text.lower()
    return any(clue in text for clue in _LICENCE_CLUES) and bool(_LICENCE.search(text))  # the clues are quicker


def _is_not_prose(text: str) -> bool:
    if _FOR_TOOLS.match(text) or _NAME_LINE.match(text) or _SURELY_CODE.match(text):
        return True
    return bool(_LIKE_CODE.search(text)) and not _SENTENCE.search(_QUOTED.sub('""', text))


def add_line(prose: ProseBuilder, start: int, end: int) -> None:
    """Its sentence goes on in the next line, unless that opens an item."""
    source = prose.source
    if lead := _LEAD.match(source, start, end):
        prose.end_paragraph()
        start = lead.end()
    if pragma := _TRAILING_PRAGMA.search(source, start, end):
        end = pragma.start()
    add_inline(prose, start, end)
    prose.gap("\n")


def add_inline(prose: ProseBuilder, start: int, end: int) -> None:
    for found in _INLINE.finditer(prose.source, start, end):
        prose.text(start, found.start())
        start = found.end()
        if found["code"]:
            prose.code(*found.span())
        elif found["symbol"]:
            prose.symbol(*found.span())
        elif found["gap"]:
            prose.end_paragraph()
    prose.text(start, end)
