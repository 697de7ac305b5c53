"""The docs' examples run, and print what the docs say."""

import ast
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import spellchan
from spellchan import cli
from spellchan.model.model import open_model
from spellchan.search import align

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
EXAMPLE = "I got a leter form my bank."
NOTES = "We flew from Munich.\n\nAlanis Morissette sang in Toronto.\n\nTchaikovsky wrote Swan Lake.\n"


def blocks(kind):
    return [
        pytest.param(block, id=f"{page.name}-{number}")
        for page in PAGES
        for number, block in enumerate(re.findall(rf"^```{kind}\n(.*?)^```", page.read_text("utf-8"), re.S | re.M))
    ]


@pytest.fixture(autouse=True)
def readers_folder(tmp_path, monkeypatch):
    """Has the files that the examples speak of."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    shutil.copy(ROOT / "README.md", tmp_path)
    shutil.copytree(ROOT / "docs", "docs")
    Path("notes.txt").write_text(NOTES)
    Path("titles.txt").write_text("Oak desk lamp\n")
    Path("draft.txt").write_text("A leter.")
    cli.main(["index", "notes.txt", "--lines", "--out", "letters.db"])


@pytest.mark.slow
@pytest.mark.parametrize("block", blocks("console"))
def test_a_console_session_prints_what_it_shows(block):
    for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", block, re.M):
        done = subprocess.run(command, shell=True, capture_output=True, encoding="utf-8")
        assert (done.stdout, done.stderr) == (shown, "")


@pytest.mark.slow
@pytest.mark.parametrize("block", blocks("python"))
def test_python_runs_and_gives_what_its_comments_show(block, capsys):
    for library in re.findall(r"(?m)^(?:import|from) (datasets|pandas|spacy)\b", block):
        pytest.importorskip(library)
    names, lines = {}, block.splitlines()
    for statement in ast.parse(block).body:
        shown = lines[statement.end_lineno - 1].partition("  # ")[2]
        source = ast.unparse(statement)
        if source.startswith("print(") and shown:
            capsys.readouterr()
            exec(source, names)
            assert capsys.readouterr().out == shown + "\n"
        elif isinstance(statement, ast.Expr) and re.match(r"\[|\w+\(", shown):
            assert repr(eval(source, names)) == shown.replace('"', "'")
        else:
            exec(source, names)


@pytest.mark.slow
@pytest.mark.parametrize("block", [block for block in blocks("sh") if re.search("(?m)^spellchan ", block.values[0])])
def test_a_command_has_the_options_that_it_is_shown_with(block):
    for line in re.findall(r"(?:^|&& )spellchan (.*?)(?= [<>#&]|$)", block.replace("\\\n", ""), re.M):
        name, *arguments = shlex.split(line)
        assert cli.spellchan.get_command(None, name).make_context(name, arguments).params


def test_the_settings_that_are_shown_are_read(files, check):
    (settings,) = re.findall(r"```toml\n(.*?)```", (ROOT / "docs/repositories.md").read_text("utf-8"), re.S)
    files(
        {
            "in/pyproject.toml": settings,
            "in/docs/words.txt": "",
            "in/a.md": "Zorblax has wifi.",
            "in/CHANGELOG.md": "teh",
        }
    )
    assert check("in")[1] == ["in/a.md:1:13: wifi → Wi-Fi"]


def test_the_russian_table_shows_true_corrections():
    examples = re.findall(
        r"(?:\| |; )([^|;`]+?)(?:, with[^→]*)? → ([^|;]+?)(?= \||;)", (ROOT / "docs/russian.md").read_text("utf-8")
    )
    assert len(examples) >= 9
    assert [(wrong, spellchan.correct(wrong, "ru")) for wrong, _ in examples] == examples


@pytest.mark.parametrize(("heading", "language"), [("German", "de"), ("French", "fr")])
def test_the_german_and_french_tables_show_true_corrections(heading, language):
    section = (ROOT / "docs/languages.md").read_text("utf-8").split(f"\n## {heading}\n")[1].split("\n## ")[0]
    examples = re.findall("`([^`]+)` → `([^`]+)`", section)
    assert len(examples) >= 5
    assert [(wrong, spellchan.correct(wrong, language)) for wrong, _ in examples] == examples


def example_table(step):
    """The rows of the table under a step of the worked example, as lists of cells without their markup."""
    section = (ROOT / "docs/how-it-works.md").read_text("utf-8").split(f"\n### {step}. ")[1].split("\n#")[0]
    rows = re.findall(r"^\| (.*) \|$", section.replace("−", "-"), re.M)
    return [[cell.strip("`*") for cell in row.split(" | ")] for row in rows]


def channel_cost(meant, typed):
    return align(meant, typed, corrector=spellchan.Corrector.load()).distance


def test_the_worked_example_shows_which_tokens_are_known():
    (_, *tokens), (_, *known) = example_table(1)
    assert tokens == EXAMPLE.rstrip(".").split()
    assert known == ["yes" if spellchan.Corrector.load().knows(token) else "no" for token in tokens]


def test_the_worked_example_shows_the_best_candidates_and_their_costs():
    assert example_table(2)[1:] == [
        [typed, found.text, f"{channel_cost(found.text, typed):.2f}", f"{found.probability:.2f}"]
        for typed, count in (("leter", 3), ("form", 2))
        for found in spellchan.Corrector.load().suggest(typed)[:count]
    ]


def test_the_worked_example_shows_the_scores_of_its_paths():
    model, corrector = open_model("en").word_model, spellchan.Corrector.load()

    def trigram_score(sentence):
        return sum(model.scores([*map(model.index, sentence.rstrip(".").lower().split()), model.end_id]))

    # The judge compares each word as typed with its correction, in the context of the beam's best path.
    best = corrector.correct(EXAMPLE)
    leter_loss, form_loss = (
        typed.language_model - meant.language_model
        for meant, typed in (explanation.candidates for explanation in corrector.explain(EXAMPLE))
    )
    assert trigram_score(best.replace("from", "form")) - trigram_score(best) == pytest.approx(form_loss, abs=1e-4)
    # An unknown word gets only a share of the probability of <unk>.
    share = trigram_score(best) + leter_loss - trigram_score(best.replace("letter", "leter"))

    rows = example_table(3)[1:]
    for path, *shown in rows:
        language_model = trigram_score(path) + share * ("leter" in path)
        cost = sum(map(channel_cost, path.split(), EXAMPLE.split()))
        assert shown == [f"{score:.2f}" for score in (language_model, cost, language_model - cost)]
    assert (rows[0][0], rows[-1][0]) == (best, EXAMPLE)
    assert rows == sorted(rows, key=lambda row: -float(row[-1]))


def test_the_worked_example_shows_its_edits():
    assert example_table(5)[1:] == [
        [str(edit.start), str(edit.end), edit.original, edit.replacement, edit.kind, f"{edit.confidence:.2f}"]
        for edit in spellchan.Corrector.load().check(EXAMPLE).edits
    ]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", re.sub(r"(?ms)^```.*?^```", "", page.read_text("utf-8")), re.M)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.slow
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_between_pages_lead_somewhere(page):
    prose = re.sub(r"(?ms)^```.*?^```|`[^`\n]*`", "", page.read_text("utf-8"))
    for name, anchor in re.findall(r"\]\((?!\w+:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / name if name else page
        assert target.exists()
        assert not anchor or anchor in anchors(target)


@pytest.mark.slow
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_source_files_that_a_page_names_exist(page):
    text = page.read_text("utf-8")
    named = re.findall(r"[`@]((?:\w+/)+\w[\w-]*\.(?:py|pyx|pxd|pxi))`|[`@]((?:scripts|tests)/[\w/.-]+)", text)
    modules = [name.replace(".", "/") + ".py" for name in re.findall(r"python -m (scripts[\w.]+)", text)]
    missing = [
        name
        for name in (*map("".join, named), *modules)
        if not (ROOT / name).exists() and not (ROOT / "spellchan" / name).exists()
    ]
    assert missing == []
