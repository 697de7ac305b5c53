import pytest
from cleaning import cleaned


def dehyphenated(folder, language, text):
    return cleaned(folder, "scan.txt", text, "--dehyphenate", f"--lang={language}")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("language", "text"),
    [
        ("en", "We offer two-\nor three-year terms, and pre-\nand post-war maps."),
        ("de", "Der Plan hat Vor-\nund Nachteile für Arbeits-\nund Hochschul-\noder Kunstrecht."),
        ("fr", "Les soins pré-\net postopératoires sont longs."),
        ("ru", "Это были теле-\nи радиопередачи."),
        ("auto", "Der Plan hat für uns alle seine Vor-\nund Nachteile, das wissen wir schon lange."),
    ],
)
def test_a_suspended_hyphen_stays_with_its_line_end(tmp_path, language, text):
    assert dehyphenated(tmp_path, language, text) == text


@pytest.mark.slow
@pytest.mark.parametrize(
    ("language", "broken", "whole"),
    [
        ("en", "brother-|in-law", "brother-in-law"),
        ("en", "state-of-|the-art", "state-of-the-art"),
        ("en", "T-|shirt", "T-shirt"),
        ("en", "19th-|century", "19th-century"),
        ("en", "long-|term", "long-term"),
        ("en", "col-|or", "color"),
        ("en", "in-|to", "into"),
        ("en", "a-|bout", "about"),
        ("en", "well-in-|formed", "well-informed"),
        ("de", "deutsch-|französische", "deutsch-französische"),
        ("de", "EU-|weit", "EU-weit"),
        ("de", "E-|Mail", "E-Mail"),
        ("de", "EU-|Kommission", "EU-Kommission"),
        ("de", "so-|wie", "sowie"),
        ("de", "Garten-|verwaltung", "Gartenverwaltung"),
        ("fr", "veut-|il", "veut-il"),
        ("fr", "est-|elle", "est-elle"),
        ("fr", "a-t-|elle", "a-t-elle"),
        ("fr", "arc-|en-ciel", "arc-en-ciel"),
        ("fr", "ex-|tase", "extase"),
        ("fr", "ver-|tu", "vertu"),
        ("ru", "из-|за", "из-за"),
        ("ru", "кто-|нибудь", "кто-нибудь"),
        ("ru", "что-|бы", "чтобы"),
    ],
)
def test_only_a_hyphen_of_the_word_itself_is_kept(tmp_path, language, broken, whole):
    assert dehyphenated(tmp_path, language, broken.replace("|", "\n") + " 12 %\n").split() == [whole, "12", "%"]


def test_the_text_shows_how_it_writes_a_word(tmp_path):
    text = "We come to-day, and stay to-\nday only.\n"
    assert dehyphenated(tmp_path, "en", text) == "We come to-day, and stay to-day\nonly.\n"


@pytest.mark.parametrize("end", ["\n", "\r\n"])
def test_a_half_that_is_all_of_its_line_is_mended_where_it_stands(tmp_path, end):
    text = f"It was the irnpor-{end}tance{end}of it."
    assert dehyphenated(tmp_path, "en", text) == text.replace("rn", "m")
