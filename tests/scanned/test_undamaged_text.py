import pytest

DAMAGED = "\n\nThe rneeting was held in tbe morning."


@pytest.mark.parametrize(
    "line",
    [
        "Bring a pen and/or a pencil, and send it c/o the manager.",
        "Write the name(s) of the author(s), as in Smith[7].",
        "Exhibit C shows the damage, and Annex E gives the prices.",
        "Tick box A or box B by 4 p.m. today, e.g. with a pen.",
        "About 40 per cent of it, or 50 μg of the extract, was lost.",
        '{\\an8}<i>Wait for me</i> &amp; <font color="red">go</font>.',
    ],
)
def test_what_a_scanner_does_not_make_is_kept(scanner, line):
    assert scanner.correct(line + DAMAGED) == f"{line}\n\nThe meeting was held in the morning."


@pytest.mark.parametrize(
    ("seen", "meant"),
    [
        ("l think we should go.", "I think we should go."),
        ("| think we should go.", "I think we should go."),
        ("lt's too late.", "It's too late."),
        ("Go home. lf you say so.", "Go home. If you say so."),
        ("l'll call you.", "I'll call you."),
        ("You shou/d go home.", "You should go home."),
    ],
)
def test_a_misread_upright_stroke_is_corrected(scanner, seen, meant):
    assert scanner.correct(seen) == meant
