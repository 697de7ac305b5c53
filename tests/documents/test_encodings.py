import codecs
import gzip

import pytest
from hypothesis import given
from hypothesis import strategies as st

from spellchan import InputError
from spellchan.documents.blocks import BLOCK_CHARACTERS, blocks, prose_cut
from spellchan.documents.encoding.reading import TextDecoder, read_text

ENGLISH = "It’s a naïve “café” leter.\r\n"
RUSSIAN = "Стадо свиней бросилось в море.\n"
SAVED = [
    *(("en", ENGLISH, name, b"") for name in ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "cp1252", "mac_roman")),
    ("en", ENGLISH, "utf-8", codecs.BOM_UTF8),
    ("en", ENGLISH, "utf-16-le", codecs.BOM_UTF16_LE),
    ("en", ENGLISH, "utf-16-be", codecs.BOM_UTF16_BE),
    ("en", "café", "cp1252", b""),
    *(("ru", RUSSIAN, name, b"") for name in ("cp1251", "koi8_r", "cp866", "utf-16-le")),
    ("zh", "这个问题应该尽快解决。\n", "gb18030", b""),
]


@pytest.mark.parametrize(("language", "text", "encoding", "bom"), SAVED)
def test_each_encoding_is_detected_and_round_trips(language, text, encoding, bom):
    decoder, data = TextDecoder("file", language), bom + text.encode(encoding)
    assert "".join(decoder.stream([data])) == text
    assert decoder.bom + text.encode(decoder.encoding) == data


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_stream_may_be_split_at_any_byte(encoding):
    assert "".join(TextDecoder("file").stream(bytes([byte]) for byte in ENGLISH.encode(encoding))) == ENGLISH


def test_a_legacy_byte_may_come_late_and_in_gzip(tmp_path):
    text = "plain text\n" * 20_000 + ENGLISH
    (tmp_path / "late.gz").write_bytes(gzip.compress(text.encode("cp1252")))
    assert read_text(tmp_path / "late.gz") == text


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "binary"),
        (bytes(range(256)), "binary"),
        (b"text " * 20_000 + b"\0", "binary"),
        (ENGLISH.encode() * 9 + b"\xff", "line 10: not valid utf-8"),
        (gzip.compress(b"text " * 999)[:-9], "gzip"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_binary_or_damaged_input_is_refused_with_the_files_name(tmp_path, data, cause):
    (tmp_path / "bad").write_bytes(data)
    with pytest.raises(InputError, match=f"bad.*{cause}"):
        read_text(tmp_path / "bad")


@pytest.mark.slow
@given(st.sampled_from(["One line.\n", "word ", "x", "para\n\n"]), st.integers(1000, 300_000))
def test_blocks_are_bounded_and_do_not_depend_on_how_the_text_arrives(unit, piece):
    text = unit * (400_000 // len(unit))
    cut = list(blocks((text[at : at + piece] for at in range(0, len(text), piece)), prose_cut))
    assert cut == list(blocks([text], prose_cut))
    assert "".join(cut) == text
    assert max(map(len, cut)) <= 2 * BLOCK_CHARACTERS


@pytest.mark.parametrize("language", ["en", "ru", "zh"])
@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Спасибо за письмо.", "cp1251"),
        ("Спасибо за письмо.", "koi8_r"),
        ("He wrote спасибо to me.", "cp1251"),
        ("谢谢你的帮助。", "gbk"),
        ("Grüße aus Köln, à bientôt.", "cp1252"),
    ],
)
def test_the_code_page_of_a_few_words_is_detected_in_any_language(language, text, encoding):
    assert "".join(TextDecoder("file", language).stream([text.encode(encoding)])) == text


def test_a_few_words_in_no_known_script_are_refused():
    with pytest.raises(InputError, match="--encoding"):
        list(TextDecoder("file").stream(["ขอบคุณมาก".encode("cp874")]))
