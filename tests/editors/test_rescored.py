"""Which of the second pass's verdicts outlast a change of the text."""

import pytest

from spellchan.correction.results import Edit
from spellchan.decoding.usage import Usage
from spellchan.documents.checker import Checker
from spellchan.documents.document import PassageEdit
from spellchan.documents.formats import recognise
from spellchan.editors.live import LiveDocument, LiveFinding
from spellchan.editors.rescored import Verdicts
from spellchan.text.splicing import spliced

TEXT = "It was late.\n\nThe dog buried its bond in the garden.\n\nWe recieve it.\n"


@pytest.fixture
def shown_after(corrector):
    """The second pass found `bond` and withdrew `recieve`. Gives the words shown after a change, and their fixes."""

    def shown_after(text):
        live, at = LiveDocument(Checker(corrector), Usage(), recognise("", "a.md", None), TEXT), TEXT.index("bond")
        found = LiveFinding(at, at + 4, PassageEdit(0, Edit(at, at + 4, "bond", "bone", 0.9, "real-word")))
        verdicts = Verdicts(TEXT, [found], live.findings)
        live.update(text)
        shown = verdicts.findings(text, live)
        return [text[one.start : one.end] for one in shown], spliced(text, live.safe_fixes(shown))

    return shown_after


@pytest.mark.parametrize(
    "text",
    [
        f"# Dogs\n\n{TEXT}",
        TEXT + "Then",
        TEXT.replace("garden", "yard"),
        TEXT.replace("We", "So it goes.\nWe"),
        f"# Dogs\n\n{TEXT}\nThe end.\n",
        TEXT.replace("It was late.\n\n", "") + "\nIt was late.\n",
    ],
)
def test_they_move_with_their_text(shown_after, text):
    assert shown_after(text) == (["bond"], text.replace("bond", "bone"))


@pytest.mark.parametrize(
    "text",
    [
        TEXT.replace("bond", "bonds"),
        TEXT.replace("its bond", "a bond"),
        TEXT.replace("bond in", "bond near"),
        f"```\n{TEXT}",
        TEXT.replace("The dog", "`The dog").replace("garden", "garden`"),
        f"<!-- spellchan: off -->\n{TEXT}",
        f"<!-- spellchan: words bond -->\n{TEXT}",
        "",
    ],
)
def test_a_finding_lapses_if_its_words_change_or_are_no_longer_checked(shown_after, text):
    assert shown_after(text) == ([], text)


def test_the_first_pass_decides_where_the_text_is_new(shown_after):
    assert shown_after(TEXT.replace("We", "They").replace("late", "becuase"))[0] == ["becuase", "bond", "recieve"]
