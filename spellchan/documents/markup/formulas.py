"""Find TeX formulas in Markdown and HTML, as MathJax and KaTeX do, and tell them from prices and shell variables."""

import re

from spellchan.text.patterns import pattern

_LONGEST = 10_000
# No formula holds a backtick, an end tag or its own opening delimiter.
_FORMULA = pattern(
    r"""\$\$ (?P<display>(?:[^$`\\<]++|\\.|\$(?!\$)|<(?!/))++) \$\$
    | \$ (?P<inline>(?:[^$`\\<]++|\\.|<(?!/))++) \$(?!\d)
    | (?P<slashes>\\\\?) (?: \( (?P<round>(?:[^`\\<]++|(?!(?P=slashes)[()])\\.|<(?!/))++) (?P=slashes)\)
                          | \[ (?P<square>(?:[^`\\<]++|(?!(?P=slashes)[\[\]])\\.|<(?!/))++) (?P=slashes)\] )""",
    re.VERBOSE | re.DOTALL,
)
_ENVIRONMENT = pattern(r"\\begin(\{\w{1,40}+\*?\})")
_TEX = pattern(r"\\[A-Za-z]|[\^={]")
_OPERATOR = pattern(r"\\[A-Za-z]|[\^_=+]")
_ON_OWN_LINE = pattern(r"[ \t]*+[\r\n]")
_LABEL = pattern(r" \([\w:.-]++\)(?![^\r\n])")  # as MyST gives one
_THREE_WORDS = pattern(r"(?<![\w\\])[^\W\d_]{2,}+(?:[,.;:]?\s++(?:[aI]\s++)?[^\W\d_]{2,}+){2}")


def has_words(text: str) -> bool:
    """Whether the text has three words in a row, as prose does and code seldom does."""
    return bool(_THREE_WORDS.search(text))


def formula_end(source: str, start: int, paragraph_end: int) -> int:
    """The end of the formula that starts here, or 0. Only a displayed formula may hold blank lines."""
    if found := _ENVIRONMENT.match(source, start):
        closer = f"\\end{found[1]}"
        at = source.find(closer, start, start + _LONGEST)
        return at + len(closer) if at >= 0 and source.find("`", start, at) < 0 else 0
    if not (found := _FORMULA.match(source, start, start + _LONGEST)):
        return 0
    kind, end = found.lastgroup or "", found.end()
    body = found[kind]
    if kind == "display" and (label := _LABEL.match(source, end)):
        end = label.end()
    if kind != "inline" and _ON_OWN_LINE.match(body):
        return end
    if end > paragraph_end:
        is_formula = kind != "inline" and (_TEX.search(body) or body.rstrip(" >").endswith("\n"))
        if not is_formula or has_words(body.partition("\n")[0]):
            return 0
    if has_words(body) and (not _TEX.search(body) or source[end : end + 1].isalpha()):
        return 0
    if kind == "inline" and body != body.strip():  # $5 and $6, but not $ a + b $
        return end if body[0].isspace() and body[-1].isspace() and _OPERATOR.search(body) else 0
    return end if kind != "square" or body[0] == " " or _OPERATOR.search(body) else 0  # or else an escaped bracket
