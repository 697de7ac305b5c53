import json
import random
import shutil
import unicodedata

import pytest
from languages import spanish, write_dictionary

from spellchan import Corrector, InputError, OptionError, SpellchanError
from spellchan.channel.costs import START, unpack_rules
from spellchan.cli import main
from spellchan.model.model import open_model
from spellchan.training.lexicon.orthography import learn_orthography
from spellchan.training.options import TrainingOptions, TrainingProgress
from spellchan.training.train import train

pytestmark = pytest.mark.slow


def trained(folder, text, lang="es", **options):
    """The model's folder, and all that was said."""
    (folder / "corpus.txt").write_text(text, "utf-8")
    said = []
    train(
        TrainingOptions([folder / "corpus.txt"], folder / "model", lang, **options),
        TrainingProgress(said.append, said.append),
    )
    return folder / "model", "\n".join(said)


def made_up(syllables, words=3000):
    rng = random.Random(0)
    lexicon = ["".join(rng.choices(syllables, k=rng.randint(3, 4))) for _ in range(40)]
    return lexicon, " ".join(rng.choice(lexicon) + "." * (rng.random() < 0.1) for _ in range(words))


@pytest.fixture(scope="module")
def training(tmp_path_factory):
    folder = tmp_path_factory.mktemp("es")
    outcome = trained(folder, spanish(), dictionary=write_dictionary(folder))
    for suffix in (".dic", ".aff"):  # the model stands alone
        (folder / "es").with_suffix(suffix).unlink()
    return outcome


@pytest.fixture(scope="module")
def es(training):
    return Corrector.load(training[0])


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("El nino compra un camion.", "El niño compra un camión."),
        ("Mi senor esta en Madrid.", "Mi señor está en Madrid."),
        ("La niña mira el murcielago.", "La niña mira el murciélago."),
        ("Hoy no hablariamos.", "Hoy no hablaríamos."),
        ("El gato vusca el lirbo.", "El gato busca el libro."),
    ],
)
def test_it_mends_accents_and_slips_also_in_forms_that_the_corpus_lacks(es, written, meant):
    assert es.correct(written) == meant


@pytest.mark.parametrize(
    "text", ["Las niñas repintan los guardabosques.", "El perro mira esta mesa.", "Hoy Gómez habló."]
)
def test_it_leaves_what_the_dictionary_allows_and_names(es, text):
    assert es.correct(text) == text


def test_capitals_may_go_without_their_accents(es):
    assert es.correct("EL NINO ESTA EN EL CAMION") == "EL NINO ESTA EN EL CAMION"


def test_a_word_that_the_dictionary_would_not_suggest_is_known_but_not_offered(es):
    assert es.knows("cacas")
    assert "cacas" not in [option.text for option in es.suggest("caccas")]


def test_composed_and_decomposed_text_give_the_same_result(es):
    text = "También el nino compró una cancioón, y después un camion."
    decomposed = unicodedata.normalize("NFD", text)
    result = es.check(decomposed)
    assert len(result.edits) == 3
    assert result.corrected == unicodedata.normalize("NFD", es.correct(text))
    assert all(decomposed[edit.start : edit.end] == edit.original for edit in result.edits)
    assert es.knows(unicodedata.normalize("NFD", "camión"))


def test_a_decomposed_corpus_gives_the_same_model(training, tmp_path):
    model, _ = trained(
        tmp_path, unicodedata.normalize("NFD", spanish()), dictionary=write_dictionary(tmp_path, "utf-8")
    )
    assert (model / "manifest.json").read_bytes() == (training[0] / "manifest.json").read_bytes()


def test_the_dictionary_seeds_the_channel_and_accents_are_cheapest(training):
    model = open_model(training[0])
    rules = unpack_rules(model.channel_tables["keyboard"])
    assert {("b", "v"), (START + "ha", START + "a"), ("z", "s")} <= rules.keys()
    assert rules["á", "a"] == min(rules.values())
    assert model.settings["keyboard"] == "qwertz"


def test_it_reports_figures_on_text_that_it_held_out(training):
    assert "held-out words" in training[1]
    assert "cautious" not in training[1]


def test_scans_are_mended_by_the_shapes_of_letters(es):
    assert es.with_options(channel="ocr").correct("El nifio cornpra un carni6n.") == "El niño compra un camión."


def test_it_stores_the_conventions_for_scans(training):
    stored = json.loads((training[0] / "settings.json").read_bytes())
    assert stored["scan_conventions"] == open_model("en").settings["scan_conventions"]


def test_without_a_dictionary_it_is_cautious_and_says_so(tmp_path):
    model, said = trained(
        tmp_path, spanish() + " ".join(made_up(["ra", "to", "mi", "le", "su"], 40)[0]), keyboard="dvorak"
    )
    assert "cautious" in said
    assert open_model(model).settings["keyboard"] == "dvorak"
    assert Corrector.load(model).correct("Los perros compran unas casas.") == "Los perros compran unas casas."


def test_pairs_teach_the_channel_of_a_new_language(tmp_path):
    (tmp_path / "pairs.tsv").write_text(
        "".join(f"k{word[1:]}\t{word}\n" for word in ("casa", "café", "camión", "compra"))
    )
    model, _ = trained(tmp_path, spanish(), dictionary=write_dictionary(tmp_path), pairs=tmp_path / "pairs.tsv")
    rules = unpack_rules(open_model(model).channel_tables["keyboard"])
    assert ("c", "k") in rules and ("á", "a") in rules


def test_a_trained_language_can_be_adapted(training, tmp_path):
    model, _ = trained(tmp_path, "El niño pinta el zorbalato. " * 30 + spanish(30), None, base=str(training[0]))
    assert Corrector.load(model).correct("El nino pinta el zorbalto y el murcielago.") == (
        "El niño pinta el zorbalato y el murciélago."
    )


def test_capitals_apostrophes_and_abbreviations_are_learned():
    french = "l'ami et l'eau, l'air ou l'été; un ami boit une eau, un air d'été. aujourd'hui. " * 20
    assert learn_orthography(french, None)["elisions"] == ["l"]
    assert learn_orthography("Anna's dog, Ben's cat and the boy's hat. " * 20, None)["clitics"] == ["'s"]
    assert learn_orthography("Der Hund sieht die Katze im Garten. " * 20, None)["capital_nouns"]
    learned = learn_orthography(spanish(), None)
    assert "sr" in learned["abbreviations"] and set("áéíñó") <= set(learned["accents"])
    assert not learned.keys() & {"elisions", "capital_nouns"}


def test_turkish_keeps_its_two_kinds_of_i(tmp_path):
    lines = [
        "Bu ışıklar çok güzel.",
        "Bu insanlar çok iyi.",
        "İnsanlar geldi.",
        "Işıklar yandı.",
        "O da bir kitap aldı.",
    ]
    (tmp_path / "tr.aff").write_text("SET UTF-8\n")
    words = "bu ışıklar çok güzel insanlar iyi geldi yandı o da bir kitap aldı".split()  # noqa: SIM905
    (tmp_path / "tr.dic").write_text("\n".join(["13", *words]), "utf-8")
    model, _ = trained(tmp_path, "\n".join(lines * 100), "tr", dictionary=tmp_path / "tr.dic")
    assert Corrector.load(model).correct("Insanlar geldi. İşıklar yandı.") == "İnsanlar geldi. Işıklar yandı."


def test_greek_has_an_ocr_channel_and_hindi_says_why_it_has_none(tmp_path):
    model, _ = trained(tmp_path, made_up(["κα", "λο", "μέ", "ρι", "νυ"])[1], "el")
    assert unpack_rules(open_model(model).channel_tables["ocr"])["ο", "o"] < 2.5
    lexicon, text = made_up(["कि", "ता", "बो", "मे", "री"])
    model, said = trained(tmp_path, text, "hi")
    assert "no OCR channel" in said and all(map(Corrector.load(model).knows, lexicon))
    with pytest.raises(OptionError, match="shapes of its letters"):
        Corrector.load(model, channel="ocr")


@pytest.mark.parametrize(
    ("syllables", "cause"),
    [("ひらがなです", "spaces between words"), ("ภาษาไทย", "spaces between words"), ("한국어입니다", "Hangul script")],
)
def test_a_script_that_cannot_be_served_is_refused_with_the_reason(tmp_path, syllables, cause):
    with pytest.raises(InputError, match=cause):
        trained(tmp_path, made_up(syllables)[1], "xx")
    assert not (tmp_path / "model").exists()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"lang": None}, "needs --lang"),
        ({"lang": "auto"}, "two or three letters"),
        ({"base": "en"}, "afresh"),
        ({"keyboard": "colemak"}, "unknown keyboard"),
    ],
)
def test_options_that_do_not_go_together_are_refused(tmp_path, options, cause):
    with pytest.raises(SpellchanError, match=cause):
        trained(tmp_path, spanish(), dictionary=write_dictionary(tmp_path), **options)


def test_the_dictionary_of_another_language_is_refused(tmp_path, fixtures):
    with pytest.raises(InputError, match="are both of one language"):
        trained(tmp_path, (fixtures / "prose.txt").read_text("utf-8") * 5, dictionary=write_dictionary(tmp_path))


def test_a_corpus_in_its_languages_old_code_page_is_read(tmp_path, capsys):
    text = "Żółta łódź płynie już przez jezioro, a więc śpiewam pieśń o tym, że jest pięknie.\n" * 100
    (tmp_path / "pl.txt").write_text(text, "iso8859_2")
    assert main(["train", str(tmp_path / "pl.txt"), "--lang", "pl", "--out", str(tmp_path / "pl")]) == 0
    assert all(map(Corrector.load(tmp_path / "pl").knows, ("łódź", "śpiewam", "więc")))


def test_the_stored_model_of_format_2_opens_whole(fixtures, tmp_path):
    folder = shutil.copytree(fixtures / "model-v2", tmp_path / "model")
    assert json.loads((folder / "manifest.json").read_bytes())["format"] == 2
    corrector = Corrector.load(folder)
    assert (
        corrector.correct("Mi senor esta en Madrid con un murcielago.") == "Mi señor está en Madrid con un murciélago."
    )
    assert corrector.knows("guardabosques")
