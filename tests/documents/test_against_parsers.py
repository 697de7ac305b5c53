"""After any edits, docutils, markdown-it and html5lib build the same tree as before, apart from its words."""

import random
import re
from pathlib import Path

import pytest
from parsers import parse

from spellchan.correction.results import Edit
from spellchan.documents.document import Document, PassageEdit
from spellchan.documents.formats.rst_alignment import display_width

# Typos whose corrections are longer, shorter, as long, and two words. They stand in code and keys as in prose.
TYPOS = {"adress": "address", "untill": "until", "recieve": "receive", "inthe": "in the", "acomodate": "accommodate"}
WORDS = [*TYPOS, "we", "sent", "the", "house", "today", "the", "café", "漢字"]


class Generator:
    """Writes a random document. Each `@` in a template stands for a few words, and each `?` for a heading's name."""

    inlines: tuple[str, ...]
    templates: tuple[str, ...]

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.names = [self.words() for _ in range(3)]

    def words(self, *_):
        return " ".join(self.random.choices(WORDS, k=self.random.randint(1, 3)))

    def filled(self, template):
        name = self.random.choice(self.names)
        return re.sub("@", self.words, template).replace("??", name.replace(" ", "-")).replace("?", name)

    def line(self, *_):
        return " ".join(self.filled(self.random.choice(self.inlines)) for _ in range(self.random.randint(1, 2)))

    def block(self):
        return re.sub("¶", self.line, self.filled(self.random.choice(self.templates)))

    def document(self):
        return "\n\n".join(self.block() for _ in range(self.random.randint(2, 6))) + "\n"


class Markdown(Generator):
    inlines = (
        *("@", "@", "*@*", "**@**", "`@`", "`` @ ` @ ``", "\\`@\\`", "<code>@</code>", "<img alt=?? src='@'>"),
        *("[@](#??)", '[@](<a) @> "1) @")', "[@](a\\)-?? (@))", "![@](??)", "[?]", "[@][?]", "<https://a.org/??>"),
    )
    templates = (
        *("¶", "¶\n¶", "# ?", "## ¶", "?\n---", "> ¶\n> ¶", "- ¶\n  ¶\n- ¶", "1. ¶\n\n   ¶", "[?]: a '@'"),
        *(
            "```\n@\n\n@\n```",
            "    @",
            "| ¶ | @ |\n|---|---|\n| @ ` | ¶ |",
            '<div class="@">\n@\n</div>',
            "<!-- @\n\n@ -->",
        ),
        *("We sent the\nthe\nhouse", "> We sent the\n> the - @", "- the\n  the # @", "*We sent the\nthe* @"),
    )

    def document(self):
        return super().document() + "".join(f"\n[{name}]: a\n" for name in self.names)


class Html(Generator):
    inlines = ("@", "@", "<b>@</b>", "<code>@</code>", "<img alt=??>", "<a href='#?' title=\"@ >\">@</a>", "&amp; @")
    templates = (
        *(
            "<p>¶",
            "<h1 id=??>¶</h1>",
            "<ul><li>¶<li>¶</ul>",
            "<pre>@\n\n¶</pre>",
            "<!-- @ -->",
            "<textarea>@</textarea>",
        ),
        *("<script>if (a <b) @</script>", "<table><tr><td>¶<td>¶</table>", "<p>We sent the\nthe\nhouse"),
    )


class Rst(Generator):
    inlines = ("@", "@", "*@*", "``@``", "`?`_", "`@ <?_>`__", "`? <https://a.org>`_", ":code:`@`", "??_")
    templates = (
        *("¶", "¶\n¶", "- ¶\n  ¶", "@\n   ¶", ".. note:: ¶", ".. code:: c\n\n   @", "@::\n\n   @", ".. _?:", ":@: ¶"),
        *("We sent the\nthe\nhouse", "the\nthe  @", "--?? @  ¶"),
    )

    def block(self):
        return self.random.choice([super().block, super().block, self.title, self.grid_table, self.simple_table])()

    def title(self):
        text, inset = self.random.choice([self.line(), *self.names]), self.random.choice([0, 0, 2])
        rule = "=" * (display_width(text) + 2 * inset + self.random.choice([0, 0, 3]))
        return f"{rule}\n{' ' * inset}{text}\n{rule}" if inset else f"{text}\n{rule}"

    def columns(self):
        """Three columns of four lines, each padded to one width."""
        columns = [[self.line() for _ in range(4)] for _ in range(3)]
        columns[1][2:] = self.random.choice([columns[1][2:], ["", self.words()], [".. code:: c", ""]])
        widths = [max(map(display_width, column)) + self.random.choice([0, 0, 2]) for column in columns]
        pairs = zip(columns, widths, strict=True)
        padded = ([text + " " * (width - display_width(text)) for text in column] for column, width in pairs)
        return list(zip(*padded, strict=True)), widths

    def grid_table(self):
        rows, widths = self.columns()
        rule = "+" + "".join("-" * (width + 2) + "+" for width in widths)
        spanning = f"| {rows[1][0]}   {rows[1][1]} | {rows[1][2]} |"
        partial = f"| {' ' * widths[0]} {rule[widths[0] + 3 :]}"
        head, _, first, second = (f"| {' | '.join(row)} |" for row in rows)
        middle = self.random.choice([[], [partial]])
        return "\n".join([rule, head, rule.replace("-", "="), spanning, rule, first, *middle, second, rule])

    def simple_table(self):
        rows, widths = self.columns()
        border, lines = "  ".join("=" * width for width in widths), ["  ".join(row).rstrip() for row in rows]
        span = f"{'-' * (widths[0] + 2 + widths[1])}  {'-' * widths[2]}"
        continued = "  ".join([" " * widths[0], *rows[3][1:]]).rstrip()
        return "\n".join([border, lines[0], span, lines[1], border, lines[2], continued, border])


GENERATORS = {"markdown": Markdown, "rst": Rst, "html": Html}


@pytest.mark.slow
@pytest.mark.parametrize("syntax", GENERATORS)
def test_write_changes_only_words_of_prose(files, check, syntax):
    suffix = {"markdown": "md"}.get(syntax, syntax)
    changed = 0
    for seed in range(40):
        name, text = f"{seed}.{suffix}", GENERATORS[syntax](seed).document()
        files({name: text.replace("\n", "\r\n") if seed % 4 == 0 else text})
        assert check("--write", "--min-confidence=0.3", name)[0] in (0, 1)
        written = Path(name).read_text("utf-8")
        assert parse(syntax, written).tree == parse(syntax, text).tree, text
        changed += written != text
    assert changed > 25


@pytest.mark.slow
@pytest.mark.parametrize("syntax", GENERATORS)
@pytest.mark.parametrize("seed", range(60))
def test_any_choice_of_edits_keeps_the_tree_and_no_prose_goes_unread(syntax, seed):
    generator, rng = GENERATORS[syntax](seed), random.Random(seed)
    text = generator.document()
    document = Document.of(text, syntax=syntax)
    found = re.finditer(rf"(?<![\w-])(?:{'|'.join(TYPOS)})(?![\w-])", document.passages[0].text)
    words = [
        word for word in found if not any(start <= word.start() < end for start, end in document.passages[0].protected)
    ]
    causes = [PassageEdit(0, Edit(*word.span(), word[0], TYPOS[word[0]], 1.0, "non-word")) for word in words]
    before = parse(syntax, text)
    for chosen in (causes, [cause for cause in causes if rng.random() < 0.4]):
        assert parse(syntax, document.apply(chosen).result.corrected).tree == before.tree
    assert len(document.apply(causes).findings) == len(causes)
    shown = (word for prose in before.prose if prose not in generator.names for word in prose.split())
    assert len(causes) >= sum(word in TYPOS for word in shown)
