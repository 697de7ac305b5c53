"""Code, maths and keys as people write them, and prose that only looks like them.

In each sample `leter` is the one typo in prose; every `recieve` stands where nothing may be edited.
"""

import pytest

from spellchan import Corrector
from spellchan.documents import check_text

GOT = "I got a leter today."
CODE = "x = recieve + 1\n\nwe recieve it"
TIMING = "00:01.000 --> 00:03.500"

# The typo follows each of these, in a paragraph of its own.
NO_PROSE = {
    "markdown": [
        f"{{{{< highlight go >}}}}\n{CODE}\n{{{{< /highlight >}}}}",
        f"{{{{% code-toggle file=a %}}}}\n{CODE}\n{{{{% /code-toggle %}}}}",
        "It is {typeof recieve in window} here.",
        '{{< figure src="a.png"\n\n   class="we recieve it" >}}',
        f"{{%- highlight ruby linenos -%}}\n{CODE}\n{{%- endhighlight -%}}",
        f"{{% comment %}}\n{CODE}\n{{% endcomment %}}",
        'See [it]({{< ref "we recieve" >}}) and [that]({{ site.url }}/we recieve).',
        f":::{{code-block}} python\n{CODE}\n:::",
        f"::::{{note}}\n:::{{math}}\n{CODE}\n:::\n::::",
        ":::{toctree}\n:maxdepth: 2\n\nrecieve\n:::",
        ":::{figure} recieve\n:class: recieve\n\nA house.\n:::",
        "```{note}\n---\nclass: recieve\n---\nType `we recieve`.\n```",
        f"```{{python}}\n{CODE}\n```",
        "(recieve)=\n# Title\n\n% we recieve it\n% and recieve",
        "::: recieve\nIt is so.\n:::",
        "::: mail.client\n    options:\n      members: recieve",
        '--8<-- "recieve"',
        "![[we recieve]] and [[Notes#we recieve|it]] #recieve @recieve :recieve: ^recieve",
        "It is so. %% we recieve it %%\n\n%%\nwe recieve\n\nit\n%%\n\nrecieve:: yes",
        "export * from 'recieve'\n\nexport async function f(recieve) {}\n\nexport type A = recieve",
        "import {\n  a,\n\n  recieve\n} from 'a'\n\nexport const a = [`\n\nwe recieve`,\n\n  recieve]",
        "{% highlight sh %}\n```\n{% endhighlight %}",
        "{{< tab lang=go >}}\nx := recieve\n{{< /tab >}}",
        "$$a\n\nrecieve\n$$ (recieve)\n\n*[recieve]: A thing",
        ":::{note} {% a\n:alt: recieve %}\n:::",
        "{items.map(recieve => (\n\n  recieve\n))}",
        "{/* we\n\nrecieve it all */}",
        '<img alt={recieve} /> <img alt="{{ recieve }}"> <CodeBlock>we recieve</CodeBlock>',
        "It costs $5; run `cd ~/$USER && cat recieve` there.",
        "Type \\``we recieve` there.",
        "The sum is\n$$\na = b\n\nx + recieve + y\n$$",
        "Let $ x + recieve $ and \\\\(x + recieve\\\\) and \\[ recieve \\] be.",
        "\\begin{align}\na &= b\n\nrecieve\n\\end{align}",
        "See [a](b\\)-recieve), [a](<b 1) recieve>), [a](b '1) recieve'), [a](b(c(d(recieve)))) and [a](b (recieve)).",
        '> See [a](\n> recieve\n> "we recieve") and [the\n> recieve key].\n\n[the recieve key]: a',
        "See [a].\n\n[a]:\nrecieve\nIt is so.",
        "| a | b |\n|---|---|\n| `we | recieve` | c |",
        "He said [nous recieve]{.quote lang=fr} to us.",
        '::: {lang="fr-CA"}\nNous recieve.\n\n::: note\nNous recieve.\n:::\n\nNous recieve.\n:::',
    ],
    "html": [
        '<a {% if n > 1 %}class="we recieve it"{% endif %}>Go</a>',
        '<a class="{{ a|default:"b > recieve" }}" <?php if ($a->b) echo "recieve"; ?>>Go</a>',
        '<a href="<%= link("a") %>" <% if a > recieve %>>Go</a>',
        '<{{ tag }} class="we recieve it" {# a > recieve #}>',
        '<img alt="A {{ recieve }} <?= $a . recieve ?> house">',
        "<p>{{{ recieve }}} {{#each recieve as |a|}} {{!-- a }} recieve --}} {!! recieve !!} [% recieve %]</p>",
        "<p>${ recieve } {$a recieve} {recieve} @if (a > recieve) b @endif</p>",
        f"{{% comment %}}\n{CODE}\n{{% endcomment %}}",
        f"<?php\n{CODE}\n?>",
        "<p>{% if a %}the {% else %}the {% endif %} end</p>",
        "<p>Let \\(x + recieve\\), \\[recieve^2\\], $$a < recieve$$ and \\begin{align} recieve \\end{align} be.</p>",
        "<ul><li lang=fr>Nous recieve<ul><li>Nous recieve</ul></ul>",
        "<div><span lang=fr>Nous recieve</div>",
    ],
    "latex": [
        "See \\ref {recieve}, \\cite [a] [b]\n  {recieve} and \\label% a\n{we recieve it all}.",
        "\\newcommand{\\a}\n  {we recieve it from them}\\newcommand \\b [1] {we recieve it from them}",
        "\\newenvironment{a}\n  {b}\n  {we recieve it from them}\\def\\a#1.#2{recieve}",
        "\\mymacro {recieve}\n  {recieve} \\href {recieve} {it} \\url {recieve}",
        "\\input recieve \\mintinline{c} {recieve} \\begin{figure} [recieve]\\end{figure}",
        "\\iffalse\nwe recieve\n\\fi",
        "\\begin {dmath*}\nx + recieve\n\\end {dmath*}\\begin{empheq}{align} recieve \\end{empheq}",
        "\\def\\be{\\begin{equation}}\\newcommand{\\ee}{\\end{equation}} \\be x + recieve \\ee",
        "\\lstnewenvironment{shell}{}{}\\begin{shell}\nwe recieve\n\\end{shell}",
        "\\newcommand{\\a}{% }\n we recieve}",
        "Let $a % costs $\n + recieve$ be.",
        "{\\selectlanguage{french} Nous recieve.}",
        "\\begin{abstract}\\selectlanguage{ngerman} Wir recieve.\\end{abstract}",
        "\\footnote{\\selectlanguage{french} Nous recieve.} \\begingroup\\selectlanguage{french} recieve \\endgroup",
        "\\textfrench[variant=swiss]{nous recieve} \\textlang{de}{wir recieve} \\begin{french} recieve \\end{french}",
        "\\begin{otherlanguage}{french}\\begin{otherlanguage}{german}a\\end{otherlanguage} recieve\\end{otherlanguage}",
    ],
    "rst": [
        "+-------------+\n| .. code:: c |\n|             |\n|    recieve  |\n+-------------+",
        "+---+-----------+\n| a | ``we      |\n| b | recieve`` |\n+---+-----------+",
        "=  ==========\na  Type this::\n\n     recieve\nb  c\n=  ==========",
        "Type this::\n\n> we recieve\n> it",
        ".. note:: It is so.\n.. _we recieve it: https://a.org",
        "It is {{ recieve }} {% if recieve %} so.",
        "-a, --all recieve  Does it all.",
    ],
}

PROSE = {
    "markdown": [
        f"A block opens with {{ in C.\n\n{GOT}\n\nIt closes with }} there.",
        f"It opens with {{ in C. {GOT} It closes with }} there.",
        'Between "{" and a leter comes "}".',
        f"---\n\n{GOT}\n\n---",
        f"# Title {{#top}}\n\n{GOT}\n\nA comment ends in #}}.",
        f"A field opens with {{{{ in this language.\n\n{GOT}\n\nIt closes with }}}} there.",
        f"A file opens with <?php as a rule.\n\n{GOT}\n\n```\n?>\n```",
        f"Use the <pre> tag.\n\n{GOT}\n\nEnd it with `</pre>`.",
        f"If a <b and so on.\n\n{GOT}\n\nThen c > d.",
        f"| Key | Does |\n|---|---|\n| ` | opens |\n| a | {GOT} |\n| ` | closes |",
        "| a | b | c |\n|---|---|---|\n| ` | a leter | ` |",
        "Type \\`a leter\\` there.",
        "The `` `a `` is a leter as `` b` `` is.",
        f"~~~\n```\n~~~\n\n{GOT}",
        "Set $HOME to the leter in a/$USER now.",
        f"$$ is the number of the shell.\n\n{GOT}\n\nSo is $$ here.",
        "It is so \\(as the leter says\\).",
        "See [it](as the leter says) there.",
        f"<sub>{GOT}</sub>",
        f"{{{{< code file=a >}}}}\n\n{GOT}\n\n{{{{< code >}}}}\na\n{{{{< /code >}}}}",
        f"{{{{% note %}}}}\n{GOT}\n{{{{% /note %}}}}",
        f"{{% description %}}\n{GOT}\n{{% enddescription %}}",
        f"- ```{{note}}\n:alt: {GOT}",
        f"```{{note}}\n{GOT}\n```",
        f"- ````{{admonition}} {GOT}\n  ```\n  we recieve\n  ```\n  ````",
        f":::{{figure}} a.png\n:alt: {GOT}\n:::",
        f":::tip {GOT}\nIt is so.\n:::",
        "I got a [leter]{.smallcaps} today.",
    ],
    "html": [f"<pre>\n```\n</pre><p>{GOT}", f"<p>\n```\n<p>{GOT}", f"<p>It costs $5.</p><p>{GOT} Pay in US$.</p>"],
    "latex": [
        "He said `a' of the leter (`b').",
        f"```It' is so.''\n\n{GOT}",
        f"It costs $$ a lot.\n\n{GOT}\n\n$$ a $$",
        "\\label{a}\n{\\bf A leter}",
        "As \\cite{a} [the leter] says.",
        f"\\label{{a % {{\n}} {GOT} % }}",
        "In \\cite[0, 1) it is so.\n\nThe leter] is here.",
        'He said "a leter" and "Our book".',
        "\\selectlanguage{french} Nous recieve. \\textenglish{I got a leter.}",
        "\\selectlanguage{australian} I got a leter.",
    ],
    "rst": [
        "The sign ` opens a leter and ` ends it.",
        "He said ``a'' of the leter and ``b'' too.",
        f".. |a| replace:: {GOT}",
    ],
    "text": ["He said `a' of the leter (`b')."],
    "subtitles": [
        f"1\n{TIMING}\n{GOT}\n\n2\n00:04 -> 00:05 recieve\n",
        f"WEBVTT\n\n{TIMING}\n \n{GOT}\n",
        f"WEBVTT\n\n{TIMING}\nIt is so.\n\t\n{GOT}\n \nrecieve\n{TIMING}\nYes.\n \nNOTE we recieve\n",
        f"1\n{TIMING}\nIt is so.\n\n{GOT}\n\n2\n{TIMING}\nYes.\n",
        f"1\n{TIMING}\n{{\\an8}}{{{GOT}}}\n",
    ],
}
SAMPLES = [
    *((syntax, f"{text}\n\n{GOT}\n") for syntax, texts in NO_PROSE.items() for text in texts),
    *((syntax, text) for syntax, texts in PROSE.items() for text in texts),
    ("html", f"<p>{GOT}</p>\n<?php\n{CODE}\n"),
]


@pytest.mark.slow
@pytest.mark.parametrize("line_end", ["\n", "\r\n"], ids=["LF", "CRLF"])
@pytest.mark.parametrize(("syntax", "text"), SAMPLES)
def test_only_the_typo_in_prose_is_edited(corrector, syntax, text, line_end):
    text = text.replace("\n", line_end)
    assert check_text(corrector, text, syntax=syntax).corrected == text.replace("leter", "letter")


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.html", "<script>we recieve"),
        ("a.html", "<!-- we recieve"),
        ("a.md", "<pre>\n\nwe recieve"),
        ("a.txt", "```\nrecieve"),
    ],
)
def test_unclosed_markup_is_skipped_with_a_notice(files, check, name, text):
    files({name: f"{GOT}\n\n{text}"})
    _, lines, message = check()
    assert len(lines) == 1 and "never closed" in message


@pytest.mark.parametrize(
    "text",
    [
        'Das ist sch"on, gr"o"ser und nat"urlich m"oglich.',
        'Die "Anderung ist klein.',
        '\\usepackage[ngerman]{babel} Die "Anderung hei"st "`gut"\'.',
        'Die Druck"-erzeugnisse, die Auf"|lage und das Arbeiter"=Lied.',
    ],
)
def test_babel_shorthands_are_not_typos(text):
    text += ' Das ist die "`Entscheidnug"\' dazu.'
    assert [edit.original for edit in check_text(Corrector.load("de"), text, syntax="latex").edits] == ["Entscheidnug"]
