"""The directives of docutils and Sphinx, which reStructuredText and MyST's Markdown share."""

from spellchan.text.patterns import pattern

# Those whose argument is prose as their body is, and those whose argument is a name or a signature.
TITLED = pattern(
    "admonition|attention|caution|danger|error|hint|important|note|tip|warning|seealso|todo|topic|sidebar|rubric"
    "|epigraph|highlights|pull-quote|centered|(?:list-)?table|dropdown|card|version(?:added|changed|removed)|deprecated"
    "|margin|replace"
)
NAMED = pattern(
    r"\w+:[\w:]+|auto(?!summary)\w+|function|class|(?:class|static)?method|attribute|property|data|exception|decorator"
    "|module|describe|object|option|cmdoption|envvar|confval|setting|figure|image|only|container|compound|glossary"
    r"|hlist|rst-class|(?:group-)?tabs?|tab-\w+|grid[\w-]*"
)
# Those whose body is known to be no prose.
CODE = pattern(
    r"[\w-]*(?:code|include|literal)[\w-]*|math|toctree|raw|eval-rst|mermaid|(?:di)?graph(?:viz)?|uml|tikz|plot|index"
    r"|meta|csv-table|autosummary|bibliography|doctest|test\w+|ipython|jupyter[\w-]*|productionlist|highlight"
)
PROSE_OPTIONS = ("alt", "caption", "synopsis")
