import pytest

from spellchan.language.frequent_words import LANGUAGES, log_frequency, path_of


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_listed_word_is_found(language):
    entries = [entry.split(":") for entry in path_of(language).read_text("utf-8").partition("\n")[2].split()]
    assert len(entries) > 10_000
    assert [log_frequency(language, word, 0) for word, _ in entries] == [float(value) for _, value in entries]


@pytest.mark.parametrize("word", ["", "'", "hous e", "ousehold", "the:", "zzzzq", "語"])
def test_any_other_string_gets_the_default(word):
    assert log_frequency("en", word, 1) == 1
