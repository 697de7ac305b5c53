import pytest

from spellchan import InputError
from spellchan.documents import check_files


def edits(corrector, paths):
    return {path.name: [edit.original for edit in result.edits] for path, result in check_files(corrector, paths)}


def write(folder, **texts):
    for name, text in texts.items():
        (folder / f"{name}.md").write_text(text)
    return [folder / f"{name}.md" for name in texts]


@pytest.mark.parametrize(
    "sentence",
    [
        "Now sdit the file.",
        pytest.param("You can sdit the file by hand.", marks=pytest.mark.xfail(reason="the context outweighs 27 uses")),
    ],
)
def test_a_term_that_recurs_in_other_files_is_accepted(corrector, tmp_path, sentence):
    uses = [f"{start} the sdit {end}." for start in ("Build", "Upload", "Sign") for end in ("first", "again", "now")]
    one, other = write(tmp_path, one=sentence, other="\n\n".join(uses * 3))
    assert edits(corrector, [one]) == {"one.md": ["sdit"]}
    assert edits(corrector, [one, other]) == edits(corrector, [other, one]) == {"one.md": [], "other.md": []}


def test_a_word_in_code_and_its_plural_are_accepted(corrector, tmp_path):
    one, other = write(tmp_path, one="Open the chanbel and list all chanbels.", other="Call `get_chanbel()` first.")
    assert "chanbel" in edits(corrector, [one])["one.md"]
    assert edits(corrector, [one, other])["one.md"] == []


def test_a_typo_that_occurs_twice_is_still_found(corrector, tmp_path):
    write(tmp_path, one="Read the documebtation first.", other="The documebtation explains it.")
    assert edits(corrector, tmp_path) == {"one.md": ["documebtation"], "other.md": ["documebtation"]}


def test_a_known_misspelling_is_found_however_often_it_occurs(corrector, tmp_path):
    write(tmp_path, one="It fails becuase of this.\n\n" * 40 + "`becuase`")
    assert edits(corrector, tmp_path) == {"one.md": ["becuase"] * 40}


def test_each_document_of_a_folder_is_checked_once(corrector, tmp_path):
    for name in ("a.rst", "b.tex", "c.htm", "d.srt", "e.py", ".f.md"):
        (tmp_path / name).write_text("")
    assert list(edits(corrector, [tmp_path, tmp_path / "a.rst"])) == ["a.rst", "b.tex", "c.htm", "d.srt"]
    with pytest.raises(InputError, match="cannot read"):
        edits(corrector, tmp_path / "none.md")


def test_check_says_when_a_file_is_marked_as_another_language(run, tmp_path):
    (tmp_path / "a.html").write_text('<html lang="fr-CA"><p>I got a leter from the bank.</p></html>')
    done = run("check", tmp_path)
    assert (done.returncode, done.stdout) == (0, "")
    assert "a.html is marked as fr" in done.stderr


@pytest.mark.slow
def test_check_takes_a_syntax(run, tmp_path):
    (tmp_path / "notes").write_text("A leter. % we recieve")
    assert run("check", "--syntax=latex", "notes", cwd=tmp_path).stdout == "notes:1:3: leter → letter\n"
    assert run("check", "--syntax=latex", "--markdown", "notes", cwd=tmp_path).returncode == 2
