"""The directives of docutils and Sphinx, which reStructuredText and MyST's Markdown share."""

from spellchan.text.patterns import pattern

# Directives whose body is prose. Their argument is either prose too, or a name or signature.
PROSE_ARGUMENT = pattern(
    "admonition|attention|caution|danger|error|hint|important|note|tip|warning|seealso|todo|topic|sidebar|rubric"
    "|epigraph|highlights|pull-quote|centered|(?:list-)?table|dropdown|card|version(?:added|changed|removed)|deprecated"
    "|margin|replace"
)
NAME_ARGUMENT = pattern(
    r"\w+:[\w:]+|auto(?!summary)\w+|function|class|(?:class|static)?method|attribute|property|data|exception|decorator"
    "|module|describe|object|option|cmdoption|envvar|confval|setting|figure|image|only|container|compound|glossary"
    r"|hlist|rst-class|(?:group-)?tabs?|tab-\w+|grid[\w-]*"
)
# Directives whose body is known not to be prose.
CODE = pattern(
    r"[\w-]*(?:code|include|literal)[\w-]*|math|toctree|raw|eval-rst|mermaid|(?:di)?graph(?:viz)?|uml|tikz|plot|index"
    r"|meta|csv-table|autosummary|bibliography|doctest|test\w+|ipython|jupyter[\w-]*|productionlist|highlight"
)
PROSE_OPTIONS = ("alt", "caption", "synopsis")
