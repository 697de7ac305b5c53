import pytest

from spellchan.cli import main


@pytest.fixture
def clean_in(files, capsys):
    """Clean the folder `in`, or these paths, in this process; gives the status and the messages."""

    def clean(*arguments):
        paths = ["in"] * all(argument.startswith("-") for argument in arguments)
        return main(["clean", *paths, "--out=out", "--no-adapt", "--jobs=1", *arguments]), capsys.readouterr().err

    return clean
