import os
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.slow

COMMAND = [sys.executable, "-c", "import sys; from spellchan.cli.ispell import main; sys.exit(main())"]


def ispell(*arguments, given="", encoding="utf-8"):
    done = subprocess.run([*COMMAND, *arguments], input=given.encode(encoding), capture_output=True, timeout=60)
    assert b"Traceback" not in done.stderr
    return done.returncode, done.stdout.decode(encoding).splitlines(), done.stderr.decode()


def heads(*arguments, **options):
    """Each answer up to its first suggestion, without the count."""
    status, (banner, *lines), _ = ispell("-a", *arguments, **options)
    assert status == 0 and banner.startswith("@(#) International Ispell Version 3.")
    for line in (line for line in lines if line.startswith("&")):
        assert int(line.split()[2]) == len(line.split(", "))
    return [" ".join(line.split()[:2] + line.split(",")[0].split()[3:]) if line[:1] == "&" else line for line in lines]


def test_each_word_gets_an_answer_by_its_line():
    assert heads("-m", "-B", "-Tlatin1", given="^It’s a leter form my bank, xqzvtk.\r\n🙂 thier form\n\n") == [
        *("*", "*", "& leter 8: letter", "& form 14: from", "*", "*", "# xqzvtk 28", ""),
        *("& thier 2: their", "*", ""),
        "",
    ]


def test_a_right_word_that_comes_alone_is_right():
    """As flyspell sends them."""
    assert heads(given="^than\n^role\n^chose\n^were\n") == ["*", ""] * 4


def test_the_commands_change_the_mode_and_get_no_answer():
    given = "!\n^We recieve it.\n+\n~tex\n^A \\ref{recieve} becuase % recieve\n-\n$$ra a,b\n%\n@recieve\n^recieve\n"
    assert heads(given=given) == ["& recieve 4: receive", "", "& becuase 17: because", "", "*", ""]


def test_edits_that_the_protocol_cannot_express_are_left_out():
    answers = heads(given="!\nPut it on the the table.\nThis is a good exam ple of it.\nWe need a contin uation now.\n")
    assert answers[0] == "" and [line.split()[1] for line in answers if line][-1] == "uation"
    assert not [line for line in answers if "exam " in line[:8]]


@pytest.mark.parametrize("before", [None, "old", "personal_ws-1.1 en 1\nold\n"])
def test_words_are_saved_when_asked(files, before):
    files({"own.dic": before} if before else {})
    heads("-p", "own.dic", given="*Zorblax\n&Xqzvtk\n@vvqqzz\n#\n*qqzzvv\n")
    assert Path("own.dic").read_text().split()[-2:] == ["Zorblax", "xqzvtk"]
    assert ispell("-l", "-p", "own.dic", given="Zorblax xqzvtk vvqqzz qqzzvv")[1] == ["vvqqzz", "qqzzvv"]


def test_the_default_list_is_the_editors_own_and_the_project_s_is_read(files, user_folder):
    files({"spellchan.toml": 'words = ["vvqqzz"]'})
    assert heads(given="*xqzvtk\n#\nvvqqzz\n") == ["*", ""]
    assert (user_folder / "words.txt").read_text() == "xqzvtk\n"


def test_a_list_that_cannot_be_saved_does_not_end_the_session(files):
    files({"file": ""})
    status, lines, message = ispell("-a", "-p", "file/own.dic", given="*xqzvtk\n#\nxqzvtk\n")
    assert (status, lines[1:]) == (0, ["*", ""]) and "cannot write" in message


def test_the_list_has_each_occurrence_and_no_real_word(files):
    text = "I got a leter form my bank.\n<b class=recieve>A leter</b>, xqzvtk."
    files({"a.html": text})
    assert ispell("-l", "-H", given=text)[1] == ispell("-l", "a.html")[1] == ["leter", "leter", "xqzvtk"]


@pytest.mark.parametrize(("name", "encoding"), [("ru", "utf-8"), ("ru_RU,en_US", "utf-8"), ("russian", "koi8-r")])
def test_a_dictionary_names_the_language_and_answers_keep_the_encoding(name, encoding):
    assert heads("-d", name, given="!\n^Я получил писмо.\n", encoding=encoding) == ["& писмо 11: письмо", ""]


@pytest.mark.parametrize("name", ["en_GB", "american", "english", "/usr/share/hunspell/en_US", "default"])
def test_english_has_many_names(name):
    assert ispell("-l", "-d", name, given="A leter in red.")[:2] == (0, ["leter"])


def test_the_version_and_the_errors():
    assert ispell("-vv") == ispell("-v") and "(but really spellchan " in ispell("-vv")[1][0]
    status, lines, message = ispell("-a", "-d", "klingon")
    assert (status, lines) == (2, []) and "no dictionary 'klingon'" in message
    assert ispell()[0] == 2


def test_a_file_alone_is_checked_interactively_as_mutt_expects(files, user_folder):
    files({"mutt-host-0-1": "I got a leter.\nWe recieve it.\n"})
    assert ispell("-x", "mutt-host-0-1", given="a\ny\n")[0] == 0
    assert Path("mutt-host-0-1").read_text() == "I got a leter.\nWe receive it.\n"
    assert (os.listdir(), (user_folder / "words.txt").read_text()) == (["mutt-host-0-1"], "leter\n")


def test_an_answer_comes_before_the_next_line():
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONUNBUFFERED"}
    with subprocess.Popen([*COMMAND, "-a"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment) as process:
        process.stdout.readline()
        process.stdin.write(b"^word\n")
        process.stdin.flush()
        assert [process.stdout.readline() for _ in "ab"] == [b"*\n", b"\n"]


@pytest.mark.parametrize(
    ("dictionary", "wrong"), [("en_GB-ise", ["color"]), ("american", ["flavour"]), ("en_US,en_GB", []), ("en", [])]
)
def test_a_dictionary_holds_the_text_to_its_variety(dictionary, wrong):
    assert ispell("-l", "-d", dictionary, given="The color and the flavour.")[1] == wrong
