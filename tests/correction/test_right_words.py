"""Words that only look wrong stay, and their neighbours and stems are still checked."""

import pytest

from spellchan import Corrector
from spellchan.documents import check_text


def changes(result):
    return [(edit.original, edit.replacement) for edit in result.edits]


@pytest.mark.parametrize("channel", ["keyboard", "ocr"])
@pytest.mark.parametrize(
    "marked",
    [
        "tbe [sic]",
        "tbe (sic)",
        "tbe[Sic!]",
        '"tbe" [sic]',
        "tbe,\n[sic]",
        "tbe [sic, passim]",
        "tbe [recte the]",
        "tbe [!]",
    ],
)
def test_a_word_marked_sic_stays(corrector, channel, marked):
    text = f"He wrote {marked} letter in tbe morning."
    assert corrector.with_options(channel=channel).correct(text) == f"He wrote {marked} letter in the morning."


@pytest.mark.parametrize(
    ("syntax", "mark"),
    [
        ("markdown", "[*sic*]"),
        ("markdown", "_(sic)_"),
        ("markdown", r"\[sic\]"),
        ("html", "[<i>sic</i>]"),
        ("latex", r"[\emph{sic}]"),
        ("text", "[*sic*]"),
    ],
)
def test_the_mark_may_have_emphasis(corrector, syntax, mark):
    result = check_text(corrector, f"We did not recieve {mark} the adress.", syntax=syntax)
    assert changes(result) == [("adress", "address")]


def test_sic_outranks_a_forced_correction(corrector):
    assert corrector.with_words(["wifi\tWi-Fi"]).correct("No wifi [sic], no wifi.") == "No wifi [sic], no Wi-Fi."


@pytest.mark.parametrize("channel", ["keyboard", "ocr"])
@pytest.mark.parametrize(
    ("language", "text"),
    [
        ("fr", "Merci à tou·te·s, cher·es ami•e•s et auteur·ices."),
        ("fr", "Les acteur-rice-s, les citoyen.ne.s et les agricult·eur·rice·s sont invité(e)s."),
        ("fr", "Iels sont là, avec celleux et les formateurices qui sont venuEs."),
        ("de", "Die Kolleg*innen, Ärzt:innen, Kund_innen, Expert·innen und BeamtInnen sind da."),
        ("de", "Jede*r Follower*in und ein(e) Pädagog/-in sitzt im Lehrer*innenzimmer."),
    ],
)
def test_inclusive_forms_are_right(language, text, channel):
    result = Corrector.load(language, channel=channel).check(text)
    assert (result.edits, result.unknown) == ((), ())


@pytest.mark.parametrize("ending", ["·e·s", ".e.s", "-e-s", "(e)s", "Es", "·es", "/e/s"])
def test_the_stem_of_a_french_one_is_checked(ending):
    assert changes(Corrector.load("fr").check(f"Les étudaint{ending} sont là.")) == [("étudaint", "étudiant")]


@pytest.mark.parametrize("ending", ["*innen", ":innen", "_innen", "/-innen", "(innen)", "Innen"])
@pytest.mark.parametrize(("typed", "meant"), [("Mitarbieter", "Mitarbeiter"), ("Kollg", "Kolleg")])
def test_the_stem_of_a_german_one_is_checked(ending, typed, meant):
    assert changes(Corrector.load("de").check(f"Die {typed}{ending} sind da.")) == [(typed, meant)]


@pytest.mark.parametrize(
    ("language", "text"),
    [
        ("fr", "Voir function(e) sur exmple.es et exmple.e/a ici."),
        ("de", "Mit log_in auf LinkedIn, PlugIn, 3 kbit/s und foo*r."),
    ],
)
def test_code_is_no_inclusive_form(language, text):
    assert Corrector.load(language).correct(text) == text


def test_nor_is_a_pronoun_after_its_verb():
    assert Corrector.load("fr").correct("Que pourriat-elle faire ?") == "Que pourrait-elle faire ?"


@pytest.mark.parametrize(
    "word",
    [
        "customisable",
        "tokeniser",
        "Tokenisers",
        "tokenisation",
        "parallelisable",
        "reanalysed",
        "recolour",
        "unmarshalling",
        "datacentre",
    ],
)
def test_british_derivations_stay(corrector, word):
    assert corrector.correct(f"We have the {word} for this.") == f"We have the {word} for this."


@pytest.mark.parametrize(
    ("typed", "meant"), [("resising", "resizing"), ("citisen", "citizen"), ("vigourous", "vigorous")]
)
def test_what_only_looks_british_does_not(corrector, typed, meant):
    assert changes(corrector.check(f"We have the {typed} for this.")) == [(typed, meant)]


@pytest.mark.parametrize("typed", ["adress", "teh", "wiht", "edn"])
def test_a_known_misspelling_is_found_however_often_it_occurs(corrector, typed):
    sentences = {"adress": "This is the {} of the bank.", "teh": "We went to {} bank."}
    sentences |= {"wiht": "Open the file {} an editor.", "edn": "It is at the {} of the file."}
    assert len(corrector.check((sentences[typed].format(typed) + "\n") * 200).edits) == 200


def test_repetition_still_speaks_for_it_in_quoted_dialect(corrector):
    line = "\"I was goin' home becuz it was rainin' hard.\"\n"
    once, often = (corrector.check(line * times).edits[0].confidence for times in (2, 60))
    assert often < once


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("Il est peutêtre là.", "Il est peut-être là."),
        ("Il est prudent visàvis de ses amis.", "Il est prudent vis-à-vis de ses amis."),
        ("Il a parlé avec un exministre de la santé.", "Il a parlé avec un ex-ministre de la santé."),
        ("Ces joursci il pleut.", "Ces jours-ci il pleut."),
        ("Il peutêtre utile.", "Il peut être utile."),
        ("Voulezvous venir demain ?", "Voulez-vous venir demain ?"),
        ("Vous pouvezvous asseoir.", "Vous pouvez vous asseoir."),
        ("Que ditil de sa grandmère ?", "Que dit-il de sa grand-mère ?"),
        ("Il habite audessus de luimême.", "Il habite au-dessus de lui-même."),
        ("Je sais quevous venez.", "Je sais que vous venez."),
    ],
)
def test_a_french_word_gets_the_hyphen_or_the_blank_that_it_lost(typed, meant):
    assert Corrector.load("fr").correct(typed) == meant


def test_so_does_a_suggestion():
    assert Corrector.load("fr").suggest("arcenciel")[0].text == "arc-en-ciel"


def test_the_ligatures_of_blackletter_are_read_as_angle_brackets():
    scanner = Corrector.load("de", channel="ocr")
    assert scanner.correct("Er kam au< ni<t zurü> zu uns.") == "Er kam auch nicht zurück zu uns."
    assert scanner.correct("Wenn a<b und x> y ist.") == "Wenn a<b und x> y ist."
