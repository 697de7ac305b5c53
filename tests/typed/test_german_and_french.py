import re
import unicodedata

import pytest

from spellchan import Corrector, correct
from spellchan.cli import main
from spellchan.cli.ispell import main as ispell
from spellchan.documents.checker import Checker
from spellchan.editors.ispell import IspellSession

BOTH_MAKE_SENSE = pytest.mark.xfail(reason="only the sentences before could tell")


@pytest.mark.parametrize(
    ("written", "intended"),
    [
        ("Diese Funktoin gibt einen Wert zurück.", "Diese Funktion gibt einen Wert zurück."),
        ("Wir prüfen die Datenbankverbidnung noch einmal.", "Wir prüfen die Datenbankverbindung noch einmal."),
        ("Die Gartenverwaltnug hat heute frei.", "Die Gartenverwaltung hat heute frei."),
        ("Das ist naturlich moglich.", "Das ist natürlich möglich."),
        ("Wir muessen fuer heute aufhoeren.", "Wir müssen für heute aufhören."),
        ("Er hat die entscheidung gestern getroffen.", "Er hat die Entscheidung gestern getroffen."),
        ("Er hat die entscheidnug getroffen.", "Er hat die Entscheidung getroffen."),
        ("Das ist eine gute Lösung für das Szstem.", "Das ist eine gute Lösung für das System."),
        ("Die Maßnahme ist regelmäig nötig.", "Die Maßnahme ist regelmäßig nötig."),
        ("Die grosse Massnahme ist regelmäig nötig.", "Die grosse Massnahme ist regelmässig nötig."),
    ],
)
def test_german_is_corrected(written, intended):
    assert correct(written, "de") == intended


@pytest.mark.parametrize(
    "text",
    [
        "Der Donaudampfschiffskapitän sucht den Pythoninterpreter und die Kaffeetassenhalterung.",
        "Die grosse Strasse heisst ausserhalb des Dorfes anders, gemäss der Aenderung.",
        "Er wußte, daß der Fluß im Thal ein bißchen Wasser giebt, und muß die Schiffahrt reguliren.",
        "Das Waſſer iſt ſehr kalt.",
        "Wir fördern die Windenergie.",
        "Wir bauen die Kraftwärmekopplung aus.",
        "Die Veröffentlichungs-Hinweise nennen die Ein- und Ausgabe, z. B. im Netzwerkkonfigurations-Werkzeug.",
        "Er hofft, dass wir beim Essen essen und morgen am Morgen kommen.",
        "wir treffen uns vor der entscheidung",
        "The image is shown under the list, and you can move it with the mouse.",
    ],
)
def test_german_is_left_alone(text):
    assert correct(text, "de") == text


@pytest.mark.parametrize(
    ("written", "intended"),
    [
        ("C'est une fonctoin très utile.", "C'est une fonction très utile."),
        ("Il faut lire l'exmple suivant.", "Il faut lire l'exemple suivant."),
        ("Il faut lire l’exmple qu’il donne.", "Il faut lire l’exemple qu’il donne."),
        ("Voici lexemple suivant.", "Voici l'exemple suivant."),
        ("Il dit quil voit lhomme.", "Il dit qu'il voit l'homme."),
        ("je pense que c est vrai", "je pense que c'est vrai"),
        ("Il a deja ete verifie par le systeme.", "Il a déjà été vérifié par le système."),
        ("Ma soeur a deux enfants.", "Ma sœur a deux enfants."),
        ("Attention : le fichiet est vide !", "Attention : le fichier est vide !"),
        ("«\xa0Bonjuor\u202f!\xa0», dit-il.", "«\xa0Bonjour\u202f!\xa0», dit-il."),
        ("Y a-t-il un problme ?", "Y a-t-il un problème ?"),
        ("C'est vrqiment une bonne idée.", "C'est vraiment une bonne idée."),
    ],
)
def test_french_is_corrected(written, intended):
    assert correct(written, "fr") == intended


@pytest.mark.parametrize(
    "text",
    [
        "Aujourd'hui, quelqu'un m'a dit qu'il n'irait pas jusqu'à la presqu'île.",
        "Va-t'en, donne-le-moi, et viendra-t-elle ? Celui-ci, dit-on, est là-bas.",
        "Le maître connaît le coût de l'événement, et ouvre la boîte aiguë.",
        "Le maitre connait le cout de l'évènement, et ouvre la boite aigüe.",
        "Si n est nul, la suite est vide.",
        "L'ÉTAT ET L'ETAT",
        "The reference implementation is in the files that you can use for this.",
    ],
)
def test_french_is_left_alone(text):
    assert correct(text, "fr") == text


@pytest.mark.parametrize(
    ("language", "text", "channel"),
    [("de", "Für die Lösunng müssen wir uber Geld reden.", "keyboard"), ("fr", "Il a été très lentemcnt élu.", "ocr")],
)
def test_decomposed_text_is_corrected_as_composed_text_is(language, text, channel):
    corrector = Corrector.load(language, channel=channel)
    assert corrector.correct(text) != text
    assert corrector.correct(unicodedata.normalize("NFD", text)) == unicodedata.normalize(
        "NFD", corrector.correct(text)
    )


@pytest.mark.parametrize(
    ("language", "scanned", "printed"),
    [
        ("de", "Die Verfammlung nnd der Bundesrat find cinig.", "Die Versammlung und der Bundesrat sind einig."),
        ("de", "Er sagte, dah dcr Borteil grotz ist.", "Er sagte, daß der Vorteil groß ist."),
        ("de", "Dcr Keller nnd die Schulhausvcrwaltung", "Der Keller und die Schulhausverwaltung"),
        ("de", "Das Centrum und die Commission der Cantone", "Das Centrum und die Commission der Cantone"),
        ("fr", "Le gouverne-ment a dit qne 1'affaire est close.", "Le gouvernement a dit que l'affaire est close."),
        ("fr", "Ils rembour-seraient la sornme ; voilà tont.", "Ils rembourseraient la somme ; voilà tout."),
        ("fr", "Ses enfans et ses parens avoient un voeu.", "Ses enfans et ses parens avoient un voeu."),
    ],
)
def test_scans_are_corrected_and_old_print_stays(language, scanned, printed):
    assert Corrector.load(language, channel="ocr").correct(scanned) == printed


def test_a_noun_is_suggested_with_its_capital():
    assert Corrector.load("de").suggest("entscheidnug")[0].text == "Entscheidung"


def test_an_elision_stays_before_the_suggestions():
    assert Corrector.load("fr").suggest("L’hommme")[0].text == "L’homme"


def test_the_pipe_names_a_word_with_its_elision(tmp_path):
    speller = IspellSession(Checker(Corrector.load("fr")), tmp_path / "words")
    assert speller.answer("^Voici l'exmple")[1].startswith("& l'exmple ")
    assert " 7: l'exemple" in speller.answer("^Voici l'exmple")[1]


def test_babel_names_the_language(files, check):
    files({"a.tex": "\\selectlanguage{ngerman}\nDiese Funktoin gibt einen Wert zurück.\n"})
    assert check("--lang", "de")[1] == ["a.tex:2:7: Funktoin → Funktion"]


@pytest.mark.parametrize(
    ("name", "text", "wrong"),
    [("deutsch8", "Die Haustürklinke und die Funktoin.", "Funktoin"), ("fr_FR", "C'est l'exmple d'hier.", "exmple")],
)
def test_the_ispell_pipe_knows_both(files, capsys, name, text, wrong):
    files({"a.txt": text})
    ispell(["-l", "-d", name, "a.txt"])
    assert capsys.readouterr().out.split() == [wrong]


@pytest.mark.parametrize(
    ("language", "text", "query"),
    [("de", "Die Lösung der Aufgabe", "SPELL(Lösnug)"), ("fr", "L'élève écoute", "SPELL(ecuote)")],
)
def test_both_can_be_indexed_and_searched(files, capsys, language, text, query):
    files({"a.txt": text})
    assert main(["index", "a.txt", "--lang", language, "--out", "a.db"]) == main(["search", "a.db", query]) == 0
    assert "a.txt" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("language", "sentence"),
    [
        ("de", "Ich glaube, [das|dass] er morgen kommt."),
        ("de", "[Dass|Das] ist ein gutes Beispiel."),
        ("de", "Ich wohne [seid|seit] drei Jahren in Berlin."),
        ("de", "Ihr [seit|seid] heute sehr früh gekommen."),
        ("de", "Wir sehen uns morgen [wider|wieder]."),
        ("de", "Das ist der neue [Standart|Standard] für alle Geräte."),
        ("de", "Das ist nicht [war|wahr]."),
        ("de", "Er handelte [wieder|wider] besseres Wissen."),
        ("fr", "Il [à|a] mangé une pomme."),  # and not "a manger", which would mend it twice
        ("fr", "Je vais [a|à] Paris demain."),
        ("fr", "Je ne sais pas [ou|où] il habite."),
        ("fr", "Il a [manger|mangé] une pomme."),
        ("fr", "Le fichier a été [supprimer|supprimé]."),
        ("fr", "Les enfants [son|sont] partis."),
        ("fr", "Il [ce|se] lève tôt."),
        ("fr", "Je pense que [ca|ça] ne marche pas."),
        ("fr", "Il a [du|dû] partir tôt."),
        ("fr", "Elle [c'|s']est rendu compte de son erreur."),
        ("fr", "Elle est venue avec son mari et [ces|ses] enfants."),
        ("fr", "Il pleut beaucoup [ses|ces] jours-ci."),
        ("fr", "Il y a [quelquun|quelqu'un] ici."),
        ("fr", "Il a quitté la maison de [ces|ses] parents."),
        pytest.param("fr", "Il a perdu [ces|ses] clés.", marks=BOTH_MAKE_SENSE),
        ("fr", "Je pense [quil|qu'il] est parti."),
        ("fr", "Il faut [compilerl'|compiler l']exécutable."),
    ],
)
def test_a_usual_confusion_is_mended_and_the_right_word_stays(language, sentence):
    written, intended = (re.sub(r"\[(.*)\|(.*)\]", group, sentence) for group in (r"\1", r"\2"))
    assert correct(intended, language) == intended
    assert correct(written, language) == intended


@pytest.mark.parametrize(
    ("language", "written", "intended"),
    [
        ("de", "Dies ist ein sehr wichtige Punkt.", "Dies ist ein sehr wichtiger Punkt."),
        ("de", "Sie können die Datei nicht öffnet.", "Sie können die Datei nicht öffnen."),
        ("fr", "Il faut lire tous les fichier du dossier.", "Il faut lire tous les fichiers du dossier."),
        ("fr", "Voici une grand maison.", "Voici une grande maison."),
        pytest.param("fr", "Les enfants mange une pomme.", "Les enfants mangent une pomme.", marks=pytest.mark.xfail),
    ],
)
def test_an_ending_is_mended_only_on_request(language, written, intended):
    assert correct(written, language) == written
    result = Corrector.load(language, also="endings").check(written)
    assert (result.corrected, [edit.kind for edit in result.edits]) == (intended, ["ending"])


@pytest.mark.parametrize(
    "text",
    ["Il a passé le ballon à Aguero, qui a utilisé son pied droit.", "C'est une nouveauté qui a amélioré l'outil."],
)
def test_an_edit_that_is_not_made_is_no_reason_for_another(text):
    assert correct(text, "fr") == text


def test_a_compound_keeps_its_ending_though_the_text_has_it_with_another():
    text = "Die architekturabhängigen Pakete. " * 3 + "Wir bauen ein architekturabhängiges Paket."
    assert correct(text, "de") == text


@pytest.mark.parametrize(
    "intended",
    [
        "Pouvez-vous venir demain ?",
        "Est-ce que vous prenez celui-ci ?",
        "C'est-à-dire qu'il est peut-être au-dessus.",
        "Y a-t-il un arc-en-ciel ?",
    ],
)
def test_a_space_for_a_hyphen_is_mended(intended):
    assert correct(intended.replace("-", " "), "fr") == intended


@pytest.mark.parametrize(
    "text",
    [
        "Vous pouvez vous asseoir.",
        "Cela ne peut être pour elle.",
        "Peut être utilisé pour trier la liste.",
        "Peut être monté par un utilisateur.",
        "C'est ce que je pense.",
        "Le nord est froid.",
        "Comme je vous l'ai dit il y a deux jours, le dossier est prêt.",
        "Il reste chez lui même quand il fait beau.",
        "Je compte sur vous même si c'est difficile.",
        "Il est resté tout le jour là où je l'avais laissé.",
        "Tapez `celui ci` ou lisez docs/celui ci.txt.",
        "Il prend celui\nci.",
    ],
)
def test_a_space_that_may_be_right_stays(text):
    assert correct(text, "fr") == text


def test_a_hyphen_is_less_sure_where_a_clause_could_start():
    sure, unsure = (Corrector.load("fr").check(f"Je pense à elle même{end}.").edits[0] for end in ("", " la nuit"))
    assert unsure.confidence <= 0.8 < 0.9 < sure.confidence


@pytest.mark.parametrize(
    ("language", "text"),
    [
        ("de", "Der Branch wird gemergt. Die Logs werden gecacht."),
        ("de", "Wir mergen den Branch und cachen die Logs."),
        ("fr", "Le service est mocké dans les tests."),
    ],
)
def test_an_english_verb_with_the_languages_endings_stays(language, text):
    assert correct(text, language) == text


def test_a_lost_hyphen_heeds_protection_and_the_threshold():
    french, text = Corrector.load("fr"), "Je prends celui ci."
    assert [edit.kind for edit in french.check(text).edits] == ["merge"]
    assert not french.check(text, protect=[(16, 18)]).edits
    assert not french.with_options(min_confidence=0.99).check(text).edits


@pytest.mark.parametrize(
    ("language", "sentence"),
    [
        ("de", "Das Wort „dass“ ist eine Konjunktion."),
        ("de", "Ich glaube, »das« ist ein Artikel."),
        ("fr", "Il faut ajouter « a » la fin du mot."),
        ("en", 'It is better "then" the other word.'),
    ],
)
def test_a_known_word_alone_in_quotation_marks_stays(language, sentence):
    assert correct(sentence, language) == sentence


@pytest.mark.parametrize(
    ("written", "intended"),
    [
        ("Viele Gruesse aus Köln.", "Viele Grüße aus Köln."),
        ("Die Groesse der Datei ist begrenzt.", "Die Größe der Datei ist begrenzt."),
        ("Das heisst, die Groesse ist begrenzt.", "Das heisst, die Grösse ist begrenzt."),
        ("Wir muessen den Prozes beenden.", "Wir müssen den Prozess beenden."),
    ],
)
def test_only_a_swiss_text_is_given_swiss_spellings(written, intended):
    assert correct(written, "de") == intended


@pytest.mark.xfail(reason="the training text seldom has this use of the word")
@pytest.mark.parametrize(
    ("language", "sentence"), [("de", "Ich weiß nicht, was er isst."), ("fr", "Soit a un entier positif.")]
)
def test_an_unusual_right_word_stays(language, sentence):
    assert correct(sentence, language) == sentence


@pytest.mark.parametrize(
    ("written", "intended"),
    [
        ("Das lässst sich ändern.", "Das lässt sich ändern."),
        ("Ich wuste es nicht.", "Ich wusste es nicht."),
        ("Das mmusst du wissen.", "Das musst du wissen."),
        ("Er läßt es, wie sie wußte.", "Er läßt es, wie sie wußte."),
    ],
)
def test_an_old_spelling_is_accepted_but_not_offered(written, intended):
    assert correct(written, "de") == intended
