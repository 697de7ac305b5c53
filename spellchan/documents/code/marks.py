"""What sets code, tags and lines for tools apart from the prose of a comment."""

import re

LICENCE_CLUES = ("copyright", "(c)", "spdx", "rights", "licen", "provided", "permission", "software")
LICENCE = re.compile(
    r"copyright(?: ?\(c\)| ?©|:? +\d{4})|\(c\) \d{4}|spdx-|all rights reserved|licen[cs]ed (?:under|to)"
    r"|(?:public|apache|mit|bsd|bsd-style) licen[cs]e|is provided .{1,2}as.is|permission (?:is hereby|to use)"
    r"|free software"
)
FOR_TOOLS = re.compile(
    r"""(?: ! | -\*- | <reference\b | [\w.-]++:[\w=/-] | [@+](?:ts-|flow|jsx|build|formatter|__PURE__)
    | \#?\s*source\w+URL
    | ~[\^|v]*+\ ?[A-Z]{4} | (?:RUN|CHECK[\w-]*+|[EWN]):\  | want\ ["`] | expected-(?:error|warning|note)
    | \$Expect | =>
    | (?:noqa|nosec|NOLINT\w*|NOSONAR|eslint|tslint|jshint|jslint|prettier-ignore|biome-ignore|deno-lint|istanbul
        |[cv]8\ ignore|shellcheck|clang-format|IWYU|LCOV_\w+|cppcheck-suppress|webpack[A-Z]\w+|noinspection|ReSharper
        |codespell|cspell)\b
    | (?:type|pylint|pyright|mypy|ruff|flake8|fmt|isort|yapf|pragma|vim?|ex|(?:en)?coding|cython|distutils|rubocop|typed
        |frozen_string_literal|yaml-language-server|renovate|nolint|spellchan|Output):
    | globals?\ [\w$]++(?:,|:|$) )""",
    re.VERBOSE,
)
TRAILING_PRAGMA = re.compile(r"(?:\#|//) ?(?:noqa|type:|pylint:|pragma:|NOLINT|eslint-)|spellchan:")
QUOTED = re.compile(r""""(?:[^"\\]|\\.)*+"|(?<!\w)'(?:[^'\\]|\\.)*+'|`[^`]*+`""")
SENTENCE = re.compile(r"(?<![\w.$@-])[A-Za-z][a-z']*+,?(?: ++[A-Za-z][a-z']*+,?){3}(?![\w(=])")
SURELY_CODE = re.compile(
    r"""(?:from\ [\w.]++\ )?import\ [\w.*{"']\S*+(?:,\ \S++|\ as\ \w++|.*\ from\ ['"].*)*+$
    | \#\s*+(?:include|define|if|endif|pragma)
    | (?:for|if|elif|while|with|def|class|except)\b.*[(\[=<>_.].*(?::|\{)$
    | \$\ | (?:SELECT|INSERT|UPDATE|DELETE|CREATE|ALTER|DROP)\s
    | (?:return|raise|throw|yield|use|using|package|del|echo|print|await|require)\ \S++$
    | (?:let|var|const|val|export|local)\ .{1,60}=""",
    re.VERBOSE,
)
# Code, unless the line has a sentence too.
LIKE_CODE = re.compile(
    r"""(?:[{}(\[\\]|\S;|\)[:,]|=>)$ | ^[})\]]
    | ^[\w$@.:>!\[\]-]++(?:\(.*\)[,;]?$|\s*+(?:[-+*/|&:<]?=|<-))  # a call or an assignment
    | ^[\w"'.-]++:\ \S++$                                         # a setting
    | ^(?:[\w:<>*&\[\]]++\ ){1,3}[*&]?\w++(?:\(.*\)$|\ ?=\ )      # a declaration
    | ^</?\w[^<>]*+>$ | ^[\w./-]++(?:\ [\w./-]++){0,2}\ --?[a-z]  # a tag, or a command""",
    re.VERBOSE,
)
# What opens a run of code, and what closes it.
FENCES = (
    (re.compile(r"```(?!.*```)|~~~\w*$"), re.compile(r"^(?:```|~~~)")),
    (
        re.compile(r".*<(?:pre|code|programlisting)\b[^<>]*+>(?!.*</(?:pre|code))"),
        re.compile(r"</(?:pre|code|programl)"),
    ),
    (re.compile(r"[@\\](?:code|verbatim|dot|f\[)(?!\w)(?!.*[@\\]end|\{.*\} )"), re.compile(r"[@\\](?:end[a-z]|f\])")),
    (re.compile(r".*\{@(?:code|snippet)(?![^{}]*+\})"), re.compile(r"^\}|\}</pre>|^[^{]*\}")),
)
MAY_OPEN = re.compile(r"[`~<@\\]")
UNTIL_BLANK = re.compile(r">>>|In \[\d*\]:|Traceback \(")
GO_OUTPUT = re.compile(r"//\s*+(?:[Uu]nordered )?[Oo]utput:")  # what an example must print
UNTIL_TAG = re.compile(r"[@\\](?:examples?|usage|examplesIf)\b")
TAG_LINE = re.compile(r"[@\\][a-zA-Z]{3}")
LITERAL_FOLLOWS = re.compile(
    r"(?<!\.\. note)(?<!\.\. warning)::$|^\.\. (?:code|sourcecode|math|plot|ipython|doctest|image|test)"
)
# A line that names something, has a tag that is not known to lead prose, or is a row of a table.
NAME_LINE = re.compile(
    r"""(?:(?:@(?!(?:t?param|arg(?:ument)?|prop(?:erty)?|throws?|exception|retval|template|field|option|var|slot|raise
                 |returns?|result|yields?|brief|details|desc(?:ription)?|classdesc|summary|abstract|discussion|title
                 |(?:file)?overview|(?:sub)?section|par|remarks?|(?:api|impl)?[Nn]ote|implSpec|warning|attention|pre
                 |post|bug|todo|deprecated|internal|ts-[\w-]++|[abcep]|em|ref|li)\b)[a-zA-Z]
           |\\(?:author|see|since|version|typedef|name|file|class|(?:in|def|addto)group|fn|def|link|date)\b)
    | :(?:r|var)?type\b[^:]*+: | :(?:meta|authors?|copyright|license)\b | (?:Authors?|Maintainers?): | \[[^\]]++\]:\s
    | \.\.\ (?:_|\[|(?!note|warning|deprecated|version)[\w:-]++::)
    | \*{0,2}[\w.,\ *]{1,80}\ :\ (?![A-Z][a-z]++\ [a-z]++\ [a-z])
    | \S.*?\ {3,}+\S.*?\ {2,}+\S )""",
    re.VERBOSE,
)
_BRACES = r"\{(?:[^{}]++|\{[^{}]*+\})*+\}"
# What opens an item of its own, such as a parameter's description.
LEAD = re.compile(
    rf"""[@\\](?:t?param|arg(?:ument)?|prop(?:erty)?|throws?|exception|retval|template|field|option|var|slot|raise)\b
          (?:\[[\w, ]++\])? \s*+(?:{_BRACES}\s*+|\[[A-Z][^\]]*+\]\s*+|\S++\s++(?=[&.]*+\$))?
          (?:\[[^\]]*+\]|\S++)? (?:\s++\[[A-Z][^\]]*+\])? (?:\s++-)?
    | [@\\](?!(?:[abcep]|em|ref)\b)[a-zA-Z]\w*+(?::|\s*+{_BRACES}|\s++\[[A-Z][^\]]*+\])?(?!\S)
    | :(?:param|parameter|arg|key|keyword|raises?|returns?|yields?|[ic]?var|except)\b[^:]*+:
    | \.\.\ \w++::(?:\ \d\S*+)?
    | (?:TODO|FIXME|XXX|HACK|NOTE|BUG|SAFETY)\b(?:\([^()]*+\))?:?
    | [*&]{{0,2}}[\w.]++(?:\ \([^()]*+\))?(?:\ ?:|\ --?)(?!\S)
    | (?:[-*+•]|\d{{1,2}}[.)]|\#{{1,6}}|=++)(?!\S)""",
    re.VERBOSE,
)
INLINE = re.compile(
    r"""(?=[`:{<\[\]\\@$%"'|+&*]|\w[\w.]*+\()(?:
      (?P<code>(?::[\w:]++:)?(?P<ticks>`++)
          (?:[^`']{1,60}+'(?![\w`])(?!.*`)|(?:[^`]|(?!(?P=ticks))`){1,300}?(?P=ticks))_{0,2}
        | \{@(?:[^{}]++|\{[^{}]*+\})*+\} | <(?P<tag>code|c|tt|kbd|var|samp)>.*?</(?P=tag)> | [\\@](?:[acp]|ref)\ \S++
        | \\(?:code|link|eqn|deqn|url|var|pkg)(?:\[[^\]]*+\])?\{(?:[^{}]++|\{[^{}]*+\})*+\}
        | (?<![\w.])\w[\w.]*+\((?!e?s\))(?:[^()]++|\([^()]*+\))*+\)
        | (?<!\w)(?P<quote>["'|+])[^\s"']{1,60}(?P=quote)(?!\w)
        | \[[^\s\[\]]{1,80}+\](?![(\[]))
    | (?P<markup></?(?:[abiu]|em|strong|span)\b[^<>]*+> | \[(?=[^\[\]]++\][(\[]) | \](?:\([^()]*+\)|\[[^\[\]]*+\])
        | \*\*?(?=\w)(?<![\w*]\*)(?=[^*]++\*) | (?<=[\w.])\*\*?(?!\w))
    | (?P<gap></?(?:p|br|li|[oud]l|t[dhr]|h\d|summary|remarks|returns|para|(?:type)?param|exception|value|item
                   |description)\b[^<>]*+> | \\[nrt](?![a-z]))
    | (?P<symbol></?[\w!][^<>]{0,200}+> | \$[^\s$][^$]{0,100}\$(?!\w) | \$?\{[^{}]{0,100}+\}
        | %(?:\(\w++\))?[-+\#\d.*]*+[a-zA-Z]\w*+ | [\\@$]\w++ | &\w++; ) )""",
    re.VERBOSE,
)
