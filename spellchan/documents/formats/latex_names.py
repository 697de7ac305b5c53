"""LaTeX's common commands and environments, classed by name."""

import re

# Commands that only style text, and are dropped.
STYLE = re.compile(
    r"emph|text(?:bf|it|sl|sc|sf|rm|up|md|normal)?|underline|uline|[mf]box|enquote|alert|hl"
    r"|(?:bf|md)series|(?:it|sl|sc|up)shape|em|it|bf|sl|sc|rm|sf|noindent|centering|protect|xspace|relax"
    r"|tiny|small|(?:script|footnote|normal)size|[Ll]arge|LARGE|[Hh]uge"
)
# Those whose argument is a paragraph of its own.
OWN_PARAGRAPH = re.compile(
    r"\w*(?:section|chapter|title|caption|paragraph)|part|footnote(?:text)?|marginpar|thanks|item|par|epigraph|intertext"
)
CODE = re.compile(r"texttt|url|path|code|file|nolinkurl|lstinline|mint(?:inline)?|verb|Verb")
# Those whose first argument is not prose, and whose second is.
KEY_THEN_PROSE = re.compile(r"href|textcolor|colorbox|hyperlink|hypertarget|foreignlanguage|textlang")
# Those that print nothing in the sentence, and are dropped with their arguments.
INVISIBLE = re.compile(
    r"\w*label|index|glossary|(?:re)?new(?!line|page|block)\w+|(?:Ren|N)ew\w+|[Pp]rovide\w+|Declare\w+|[egx]?def|let"
    r"|use\w+|Require\w+|document\w+|\w*input\w*|include\w*|\w*bibliography\w*|set\w+|\w+(?:set|setup|style)"
    r"|[hv]space|color|bibitem|author"
)
# Those that print something made from a key, such as a citation. They are a symbol with their arguments.
KEY_ARGUMENT = re.compile(r"\w*(?:ref|[Cc]ite)\w*|[Gg]ls\w*|ac[slfp]*|ensuremath|ce|math[a-z]+")
# The commands that take more than one argument in braces, each of which may stand on a line of its own.
_ARITIES = {
    re.compile(r"\w*DocumentEnvironment"): 4,
    re.compile(r"\w*(?:environment|DocumentCommand)|newacronym|definecolor"): 3,
    re.compile(r"\w*[Cc]ommand\w*|DeclareMathOperator|newglossaryentry|newtheorem|set(?:length|counter)"): 2,
    re.compile(r"inputminted|\w*refrange"): 2,
}

# Environments that are added as a symbol, and those that are added as code.
NOT_PROSE = re.compile(
    r"equation|(?:fl|xx?)?align(?:at|ed|edat)?|[lr]?gather(?:ed)?|multlined?|split|\w*eqnarray\w*|(?:display|d)?math"
    r"|d(?:group|series)|\w*array|\w*[Mm]atrix|\w*cases|empheq|mathpar|CD|xy|(?:max|min)i[!e]?"
    r"|\w*tikz\w*|picture|pspicture|forest|asy|comment|prooftree|algorithmic|thebibliography|filecontents"
)
VERBATIM = re.compile(
    r"\w*[Vv]erbatim\w*|lstlisting|tcblisting|minted|alltt|\w*code|py(?:block|console)|sage\w+|S\w+put"
)

# The names that babel and polyglossia have for each language.
_NAMES = {
    "en": "english british american UKenglish USenglish australian canadian newzealand",
    "de": "german ngerman germanb ngermanb austrian naustrian swissgerman nswissgerman",
    "fr": "french frenchb francais acadian canadien",
    "pt": "portuguese portuges brazil brazilian",
    **{"ru": "russian", "es": "spanish", "it": "italian", "nl": "dutch", "pl": "polish", "zh": "chinese"},
    **{"ar": "arabic Arabic", "bg": "bulgarian", "ca": "catalan", "cs": "czech", "cy": "welsh", "da": "danish"},
    **{"el": "greek", "eo": "esperanto", "et": "estonian", "eu": "basque", "fa": "persian farsi", "fi": "finnish"},
    **{"ga": "irish gaelic", "gl": "galician", "he": "hebrew", "hi": "hindi", "hr": "croatian", "id": "bahasai"},
    **{"hu": "hungarian magyar", "hy": "armenian", "is": "icelandic", "ja": "japanese", "ko": "korean", "la": "latin"},
    **{"lt": "lithuanian", "lv": "latvian", "no": "norwegian norsk nynorsk", "ro": "romanian", "sa": "sanskrit"},
    **{"sk": "slovak", "sl": "slovenian slovene", "sq": "albanian", "sr": "serbian", "sv": "swedish", "th": "thai"},
    **{"tr": "turkish", "uk": "ukrainian", "ur": "urdu", "vi": "vietnamese", "af": "afrikaans", "be": "belarusian"},
}
LANGUAGES = {name: code for code, names in _NAMES.items() for name in names.split()}


def arity(name: str) -> int:
    """The number of arguments in braces, for a command that is known to take some."""
    return next((count for names, count in _ARITIES.items() if names.fullmatch(name)), 1)
