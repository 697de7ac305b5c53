"""Texts and documents to start from, all model-written, and seeded ways to damage them."""

import random

TEXTS = {
    "en": """I got a leter form my bank, and the the manager said it was an mistake. “We don't recieve goin' rates,”
wrote O'Hagan's clerk on 3rd May 1876 (see pri-
soners, and/or read/write). Tlie chil dre  and thelr de r frauded parents ofhls — concepts uch as b}' the way.
Hee doe againe the devill's worke; l't cost £10, 011 or i876 for 18monthsold sheep.Then Hockins met Hoskins, hockins
and Hockins at www.example.org about `build_sdist()` add-ons: thx, reinjecting ﬁne soft\xadware | a l
Mir. Brown com- a plained of the landlord s b111, haue vs СОРУ PoiSONING chloroethene; CASHIER3 .00 lOs. on page 15""",
    "de": """Die Datenbankerweiterung und die Arbeitskreis-Sitzng sind fuer den benutzer schreklich wichtig. Er hat ſich
auch nicht gefreut, daß die Entscheidnng am 3ten Vor-
und Nachteile der Pythoninterpretter bringt; die Straßenbahnhaltestele ist gross.""",
    "fr": """Voici lhomme qu il a vu: 1'exmple d'une maisson, peut-etre l'ecole ou l'œuvre. Elle s'arrêta tout esson-
flée devant la porte, et nous mangerionns « un bon exernple » aujourd'hui à 3h. ECOLE normale""",
    "ru": """Он рабоатет в крупной кампании, и щас ктото сказал что то очееень интересное. ghbdtn, rfr ltkf? Кто-нибуть
пришол по-русски; въ сѣверной столицѣ пpивет 3дравствуйте, пере-
водчик ска зал.""",
    "zh": """我现在再家里看书，因该去图书官。王晓明说：“这个问提很重要！”他们登陆了帐号 3.5 次，见 www.例子.cn/路径
己经完成了工做 我们的生洁 卡尔·马克思""",
}

DOCUMENTS = {
    "a.md": """---
lang: en
---
import x from 'y'

# Instalation {#top}

See [the steps](#instalation "a title"), [a leter] and ![an imgae](a.png) in **S**imple `code` or $x + y$.[^1]

> A qoute with <b lang="fr">un exmple</b> {{< ref a >}} {% if b %} [un mot]{lang=fr} [[Wiki leter]]
> and the
> the rest.

| Key | Does |
|---|---|
| ` | recieve it |

:::{note} Teh title
```python
x = adress
```
:::

!!! tip "A leter"
    <!-- spellchan: off -->

[a leter]: docs/a
[^1]: A footnoet.
""",
    "a.rst": """===========
Instalation
===========

See `Instalation`_, :term:`adress` and ``code``, |sub| and [1]_::

    x = adress

+--------+-----+
| adress | teh |
+========+=====+
| a      | b   |
+--------+-----+

======  ===
adress  teh
======  ===

.. glossary::

   adress
      A leter from the *bank*.

.. _target: https://example.org
:field: We recieve it.
""",
    "a.tex": r"""\documentclass{article}
\usepackage[latin1]{inputenc}
\usepackage[ngerman,english]{babel}
\newcommand{\a}[1]{the adress #1}
\begin{document}
\section{Instalation}\label{adress} A \emph{leter} of $x + y$, \ref {a}~and caf\'e. % a coment
{\selectlanguage{ngerman} Das ist sch"on.} \verb|teh| \[ a \] \input adress
\begin{itemize}\item[a] We recieve\footnote{teh note} it.\end{itemize}
\end{document}
""",
    "a.html": """<!doctype html><html lang="en"><title>A leter</title><script>if (a < b) adress()</script>
<p>We <b>re</b>cieve it &amp; teh <img alt=inthe src=a.png> <?php echo $a ?> {{ adress }} \\(x\\)
<span lang="fr">un exmple</span> <a {% if a > 1 %}title="teh"{% endif %}>go</a><!-- a --></p></html>
""",
    "a.vtt": "WEBVTT\n\nNOTE teh\n\n00:01.000 --> 00:02.000\n<v Ann>I got the\nthe\n<i>leter</i> <lang fr>un</lang>\n",
    "a.srt": "1\r\n00:00:01,000 --> 00:00:02,000\r\n{\\an8}I got a leter\r\nform my bank.\r\n\r\n",
    "a.ass": "[Script Info]\n[Events]\nFormat: Layer, Text\nDialogue: 0,{\\i1}A leter\\Nform my bank, teh end\n",
    "a.txt": "A leter with `adress` in it.\n\n```\nteh code\n```\n",
    "hocr.html": """<html><body><div class='ocr_page' title='bbox 0 0 90 40'>
<span class='ocr_line' title='bbox 0 0 90 9'>
<span class='ocrx_word' id='a' title='bbox 0 0 9 9; x_wconf 40'>Tlie</span>
<span class='ocrx_word' id='b' title='bbox 10 0 30 9'>let</span>
<span class='ocrx_word' title='bbox 31 0 50 9'>ter</span>
<span class='ocrx_word' id='c' title='bbox 51 0 90 9'>ofthe</span></span></div></body></html>
""",
    "alto.xml": """<alto><Layout><Page><TextBlock><TextLine>
<String ID="a" HPOS="0" VPOS="0" WIDTH="9" HEIGHT="9" WC="0.4" CONTENT="Tlie"/><SP/>
<String ID="b" HPOS="10" VPOS="0" WIDTH="20" HEIGHT="9" CONTENT="ofthe"/><SP/>
<String ID="c" CONTENT="pri" SUBS_TYPE="HypPart1" SUBS_CONTENT="prisoncrs"/><HYP CONTENT="-"/></TextLine><TextLine>
<String ID="d" CONTENT="soncrs" SUBS_TYPE="HypPart2" SUBS_CONTENT="prisoncrs"/></TextLine>
</TextBlock></Page></Layout></alto>
""",
    "page.xml": """<PcGts><Page><TextRegion id="r"><TextLine id="l" custom="textStyle {offset:5; length:5;}">
<Word id="a"><Coords points="0,0 9,0 9,9 0,9"/><TextEquiv conf="0.4"><Unicode>Tlie</Unicode></TextEquiv></Word>
<Word id="b"><Coords points="10,0 30,0 30,9 10,9"/><TextEquiv><Unicode>ofthe</Unicode></TextEquiv></Word>
<TextEquiv><Unicode>Tlie ofthe</Unicode></TextEquiv></TextLine>
<TextEquiv><Unicode>Tlie ofthe</Unicode></TextEquiv></TextRegion></Page></PcGts>
""",
    "a.adoc": "= A leter\n:lang: en\n\nA *leter* with `code` and link:a[a leter].\n\n"
    "----\ncode\n----\n|===\n|A leter\n|===\n",
    "a.typ": "= A leter\n#let f(x) = [A leter #x]\nA *leter* with `code`, $x$ and #emph[a leter]. // teh\n",
    "a.ipynb": '{"cells": [{"cell_type": "markdown", "source": ["A leter in the\\n", "the house."]}]}',
    "a.qmd": '```{r, fig.cap="A leter"}\n#| fig-alt: A leter\nx\n```\n![A leter](a.png){fig-alt="A leter"}\n',
    "a.py": '# A leter\ndef recieve(x):\n    """A leter with `code`."""\n    return "The leter was not sent"\n',
}

_GAPS = ("  ", " — ", "-\n", "- ", "\n", "\r\n", "\n\n", "\t", " , ", "; ", " . ", " | ", " ' ", "-", "", "\xa0")
_SIGNS = (*"'’\"-.,;:!?()[]{}<>*_`$\\/|&#@=~^%10lI\0\2\3\xad\u0301\u200b\ufe0f\ufffc\ufffdİßſﬃ中я\U0001f600\ud800",)


def damaged(text: str, rng: random.Random) -> str:
    """A part of `text` with odd gaps between words, stray signs, lost letters and overlong repeats."""
    start = rng.randrange(len(text)) * (rng.random() < 0.5)
    rate, pieces = rng.choice((0.02, 0.05, 0.15)), []
    for letter in text[start : start + rng.choice((12, 80, 400, len(text)))]:
        if letter == " " and rng.random() < 3 * rate:
            pieces.append(rng.choice(_GAPS))
        elif rng.random() < rate:
            pieces.append(rng.choice(("", f"{letter} ", letter + rng.choice(_SIGNS), rng.choice(text), letter * 2)))
        else:
            pieces.append(letter)
    if pieces and rng.random() < 0.2:  # around the limits of a word, a stretch and a sentence
        at = rng.randrange(len(pieces))
        pieces.insert(at, "".join(pieces[at : at + rng.choice((1, 2, 7))]) * rng.choice((23, 47, 48, 96, 260)))
    return "".join(pieces)
