import json
import random
import re
from xml.etree import ElementTree

import pytest
from cleaning import cleaned
from layouts import alto, equiv, hocr, page

from spellchan.cli import main
from spellchan.documents.document import Document

SPLIT = "It was a matter for the govern ment."
WITH_SPECK = "He walked along the j road to the village in the morning."
MISREAD = "We came to the house in the rnorning and found the door open."
CORRECTED = MISREAD.replace("rnorning", "morning")


def find(xml, name, kind=None):
    return [one for one in ElementTree.fromstring(xml).iterfind(f".//{{*}}{name}") if kind in (None, one.get("class"))]


def text_of(element):
    return element.findtext("{*}TextEquiv/{*}Unicode")


def hocr_words(xml):
    return [("".join(map(str.strip, word.itertext())), word.get("title")) for word in find(xml, "span", "ocrx_word")]


@pytest.mark.parametrize("characters", [False, True])
def test_hocr_words_that_are_joined_become_one_element(tmp_path, characters):
    source = hocr(SPLIT, characters=characters).replace("300 20; x_wconf", "300 20; poly 1 2 3 4 5 6; x_wconf")
    words = hocr_words(cleaned(tmp_path, "scan", source))
    assert words[-2:] == [("the", "bbox 200 0 230 20; x_wconf 70"), ("government.", "bbox 240 0 360 20; x_wconf 70")]


def test_joined_alto_words_lose_their_glyphs_and_alternatives(tmp_path):
    first = 'CC="012345" WC="0.5"><ALTERNATIVE>covern</ALTERNATIVE><Glyph CONTENT="g"/>'
    text = cleaned(tmp_path, "scan", alto(SPLIT, govern=first))
    last = find(text, "String")[-1]
    assert last.attrib == {
        "CONTENT": "government.",
        "HPOS": "240",
        "VPOS": "0",
        "WIDTH": "120",
        "HEIGHT": "20",
        "WC": "0.5",
    }
    assert (len(last), len(find(text, "SP"))) == (0, 6)


def test_page_words_that_are_joined_get_the_outline_of_both(tmp_path):
    text = cleaned(tmp_path, "scan", page(SPLIT, glyphs=True))
    *_, kept, joined = find(text, "Word")
    assert (text_of(joined), joined[0].get("points")) == ("government.", "240,0 360,0 360,20 240,20")
    assert [len(word.findall("{*}Glyph")) for word in (kept, joined)] == [3, 0]
    assert text.count(">It was a matter for the government.<") == 2


@pytest.mark.parametrize("make", [hocr, alto, page])
def test_a_speck_is_removed_with_its_element(tmp_path, make):
    def shape(xml):
        return re.sub(r"\d+", "", xml)

    assert shape(cleaned(tmp_path, "scan", make(WITH_SPECK))) == shape(make(WITH_SPECK.replace("j ", "")))


def test_character_boxes_are_redrawn_only_where_letters_change(tmp_path):
    word = find(cleaned(tmp_path, "scan", hocr(MISREAD, characters=True)), "span", "ocrx_word")[7]
    boxes = [(box.text, box.get("title").split(";")[0]) for box in word]
    assert boxes[:2] == [("m", "x_bboxes 280 0 300 20"), ("o", "x_bboxes 300 0 310 20")]
    assert "".join(letter for letter, _ in boxes) == "morning"


def test_per_character_data_is_removed_from_a_changed_word_and_its_line(tmp_path):
    source = hocr(f"{MISREAD}\nIt was late.").replace("x_wconf 70", "x_confs 1 2; x_wconf 70")
    text = cleaned(
        tmp_path, "scan", source.replace('900 20"', '900 20; cuts 1 2"').replace('900 40"', '900 40; cuts 3"')
    )
    assert [word for word, title in hocr_words(text) if "x_confs" not in title] == ["morning"]
    assert re.findall('cuts [^"]*', text) == ["cuts 3"]


@pytest.mark.parametrize(
    "source",
    [
        hocr(MISREAD, on_paragraph='lang="deu"'),
        hocr(MISREAD).replace("rnorning", "<abbr>rnorning</abbr>"),
        alto(MISREAD, on_page='LANG="fr"'),
        alto(MISREAD, on_block='language="ger"'),
        alto(MISREAD, on_block='CS="true"'),
        alto(MISREAD, rnorning='CS="1"'),
        alto(MISREAD, rnorning='SUBS_TYPE="Abbreviation"'),
        alto(MISREAD, rnorning='SUBS_TYPE="HypPart2"'),
        page(MISREAD, on_region='primaryLanguage="German"'),
        page(MISREAD, on_line='custom="abbrev {offset:28; length:8;}"'),
        page(MISREAD).replace("<Unicode>We came", "<Unicode>We<!-- so --> came", 1),
    ],
    ids=range(11),
)
def test_text_marked_as_foreign_proofread_or_abbreviated_is_unchanged(tmp_path, source):
    assert cleaned(tmp_path, "scan", source) == source


@pytest.mark.parametrize(
    "source",
    [
        *(hocr(MISREAD, on_paragraph=f'lang="{mark}"') for mark in ("eng", "en-GB", "Latin", "eng_best", "GT4HistOCR")),
        alto(MISREAD, on_page='LANG="fr"', on_block='LANG="en"'),
        alto(MISREAD, on_block='CS="true"', rnorning='CS="false"'),
        page(MISREAD, on_region='primaryLanguage="English"'),
        page(MISREAD, on_line='primaryLanguage="other"'),
    ],
    ids=range(9),
)
def test_other_attributes_do_not_prevent_a_correction(tmp_path, source):
    assert cleaned(tmp_path, "scan", source) == source.replace("rnorning", "morning")


@pytest.mark.parametrize(
    "source",
    [
        alto(SPLIT, **{"ment.": 'ID="s"'}).replace("<Layout>", '<ElementRef REF="b0 s"/><Layout>'),
        alto(WITH_SPECK, j='TAGREFS="person"'),
        page(SPLIT).replace("<TextRegion", '<Relations><Ref regionRef="w0_310"/></Relations><TextRegion'),
        page(WITH_SPECK).replace('id="w0_200"', 'id="w0_200" custom="unclear {}"'),
    ],
    ids=range(4),
)
def test_a_referenced_or_tagged_element_is_not_removed(tmp_path, source):
    assert len(re.findall("<(?:Word|String) ", cleaned(tmp_path, "scan", source))) == len(
        re.findall("<(?:Word|String) ", source)
    )


def test_the_transcription_with_the_lowest_index_is_corrected(tmp_path):
    equivs = equiv(MISREAD, 'index="10"') + equiv(MISREAD, 'index="9"')
    (line,) = find(cleaned(tmp_path, "scan", page(MISREAD, words=False).replace(equiv(MISREAD), equivs, 1)), "TextLine")
    assert [one[0].text for one in line[1:]] == [MISREAD, CORRECTED]


@pytest.mark.parametrize("words", [False, True])
def test_annotations_move_with_their_words_and_are_removed_with_a_speck(tmp_path, words):
    noisy = "He walked along the j road in the rnorning to oneof the govern ment offices."
    tagged = ["along", "j ", "road", "rnorning", "of ", "govern ment", "offices"]
    tags = " ".join(f"t {{offset:{noisy.index(word)}; length:{len(word.strip())};}}" for word in tagged)
    custom = f'custom="readingOrder {{index:0;}} {tags}"'
    text = cleaned(tmp_path, "scan", page(noisy, words=words, on_line=custom, on_region=custom))
    for level in (*find(text, "TextLine"), *find(text, "TextRegion")):
        spans = re.findall(r"offset:(\d+); length:(\d+)", level.get("custom"))
        found = [text_of(level)[int(start) :][: int(length)] for start, length in spans]
        assert found == ["along", "road", "morning", "of", "government", "offices"]


def test_text_that_is_only_in_glyphs_is_reported(tmp_path, capfd):
    source = re.sub(r"(</Glyph>)<TextEquiv ><Unicode>[^<]*</Unicode></TextEquiv>", r"\1", page(MISREAD, glyphs=True))
    assert cleaned(tmp_path, "scan", source) == source
    assert "only in their glyphs" in capfd.readouterr().err


@pytest.mark.parametrize("make", [hocr, alto])
@pytest.mark.parametrize("blocks", [["impor-", "12", "tance of tbe town."], ["impor-", "Tales of tbe coast"]])
def test_a_word_hyphenated_across_blocks_is_unchanged(tmp_path, make, blocks):
    source = make(f"It was a matter of great {blocks[0]}", *blocks[1:])
    assert cleaned(tmp_path, "scan", source) == source.replace("tbe", "the")


def test_a_hyphenated_half_keeps_its_attributes_when_merged(tmp_path):
    marks = {half: f'SUBS_TYPE="HypPart{n}" SUBS_CONTENT="vernment"' for n, half in ((1, "vern"), (2, "ment"))}
    strings = find(
        cleaned(tmp_path, "scan", alto("It is a matter for the go vern\nment of the day.", **marks)), "String"
    )
    halves = [(one.get("CONTENT"), one.get("SUBS_CONTENT")) for one in strings if one.get("SUBS_TYPE")]
    assert halves == [("govern", "government"), ("ment", "government")]


def test_dehyphenate_says_that_it_cannot_move_a_box(tmp_path, capfd):
    source = hocr("They went through the coun-\ntry by train.")
    assert cleaned(tmp_path, "scan", source, "--dehyphenate") == source
    assert "--dehyphenate cannot" in capfd.readouterr().err


def test_check_lists_words_and_its_json_and_correct_agree_with_clean(tmp_path, capfd):
    whole = cleaned(tmp_path, "scan", source := hocr(SPLIT, characters=True))
    capfd.readouterr()
    assert main(["check", str(tmp_path / "scan"), "--channel=ocr"]) == 1
    assert capfd.readouterr().out.split(": ")[1:] == ["govern ment → government\n"]
    main(["correct", source, "--channel=ocr", "--json"])
    assert json.loads(capfd.readouterr().out)["corrected"] == whole


@pytest.mark.slow
@pytest.mark.parametrize(
    "make", [hocr, lambda text: hocr(text, characters=True), alto, lambda text: page(text, glyphs=True)], ids=range(4)
)
def test_a_noisy_page_gets_the_same_corrections_as_its_plain_text(tmp_path, fixtures, scanner, make):
    rng = random.Random(0)
    noisy = scanner.misspell((fixtures / "prose.txt").read_text(), 0.15, rng)
    noisy = re.sub(
        r"\w\B| ",
        lambda found: rng.choices([found[0], found[0] + " ", "", " j "], [60, 2, found[0] == " ", found[0] == " "])[0],
        noisy,
    )
    source = make(re.sub(r"\n+", "\n", re.sub('[<>&"]', "", noisy).strip()))
    (before,), (after,) = (Document.of(text).passages for text in (source, cleaned(tmp_path, "scan", source)))
    expected = scanner.check(before.text, word_confidences=before.confidences, protect=before.protected)
    assert {"merge", "split", "stray"} <= {edit.kind for edit in expected.edits}
    assert after.text == expected.corrected
