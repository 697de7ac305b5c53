import pytest

from spellchan import InputError
from spellchan.documents.word_lists import read_word_list

LISTS = {
    "hunspell.dic": "3\n\tA comment\nfrob/DGS po:verb\nwidgit/12,3\t4\n*leter\n",
    "personal.dic": "frob/DGS\n*leter\nwidgit\n",
    "libreoffice.dic": "OOoUserDict1\nlang: <none>\ntype: positive\n---\nfrob\nwid=git\n",
    "tabs.txt": "frob\t120\nwidgit\n",
    "spaces.txt": "frob 120\nwidgit 4.5\n",
    "counts.csv": "word,count\nfrob,120\nwidgit,45\n",
    "uniq.txt": "    120 frob\n     45 widgit\n",
    "aspell.pws": "personal_ws-1.1 en 2 utf-8\nfrob\nwidgit\n",
    "cspell.txt": "# the leter\n*frob* # a verb\n!leter\n\n~widgit+\n",
    "cspell.json": '{\n// the leter\n"words": ["frob"], "flagWords": ["leter"], "ignoreWords": ["widgit",]}',
    "idea.xml": "<component><words>\n<w>frob</w>\n<w>widgit</w></words></component>",
    "vale.txt": "[Ff]rob\n(?i)widgit\n",
    "codespell.txt": "frob,widgit\n",
}


@pytest.mark.parametrize("name", LISTS)
@pytest.mark.parametrize(("encoding", "line_end"), [("utf-8", "\n"), ("utf-16", "\r\n")])
def test_each_format_gives_just_its_words(tmp_path, name, encoding, line_end):
    (tmp_path / name).write_text(LISTS[name], encoding, newline=line_end)
    assert read_word_list(tmp_path / name) == ["frob", "widgit"]


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        ("wrong\tright\nteh\tthe\nten\t10\n", ["teh\tthe", "ten\t10"]),
        ("teh->the\nwich->which, witch,\nclas->class, is a keyword\n", ["teh\tthe"]),
        ("personal_repl-1.1 en 0\nalot a lot\n", ["alot\ta lot"]),
        ("C#\nC++\nWindows 10\nand/or\nTCP/IP\n", ["C#", "C++", "Windows 10", "and/or", "TCP/IP"]),
    ],
)
def test_corrections_and_odd_words(tmp_path, text, lines):
    (tmp_path / "list").write_text(text)
    assert read_word_list(tmp_path / "list") == lines


def test_a_hunspell_dictionary_is_in_the_encoding_of_its_affix_file(tmp_path):
    (tmp_path / "pl.aff").write_text("# Polish\nSET ISO8859-2\n")
    (tmp_path / "pl.dic").write_text("1\nŁódź/A\n", "iso8859-2")
    assert read_word_list(tmp_path / "pl.dic") == ["Łódź"]


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [("a.json", "{", "JSON"), ("a.yaml", "words:", "settings"), ("a", "#\na\tb\tc", "line 2")],
)
def test_a_file_that_is_not_a_word_list_is_refused(tmp_path, name, text, cause):
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=cause):
        read_word_list(tmp_path / name)
