from pathlib import Path

import pytest
from pdfs import MENDED, NOISY, needs_poppler, needs_tesseract, output_of, run_ocrmypdf, words_in

from spellchan.correction.results import Edit
from spellchan.ocrmypdf.sidecar import with_edits

pytestmark = [needs_poppler, needs_tesseract]

PLUGIN = ("--plugin", "spellchan.ocrmypdf", "--sidecar", "scan.txt", "--output-type=pdf")


def skip_without(language):
    if language not in output_of("tesseract", "--list-langs").decode().split():
        pytest.skip(f"needs Tesseract's data for {language}")


@pytest.mark.slow
@pytest.mark.parametrize(("version", "flags"), [(17, ()), (17, ("--no-use-threads",)), (16, ())])
def test_the_layer_and_the_sidecar_are_corrected(files, version, flags):
    assert "spellchan" not in run_ocrmypdf(version, *PLUGIN, *flags)
    assert words_in("scan.pdf") == MENDED.split()
    assert Path("scan.txt").read_text().strip() == MENDED


@pytest.mark.slow
@pytest.mark.parametrize("languages", ["deu", "eng+deu"])
def test_the_language_is_that_of_the_option(files, languages):
    skip_without("deu")
    text = (
        "Die Regiernng hat gestern ein neues Gesetz beschlossen,\ndas die Rechte der Arbeiter in den Fabriken regelt."
    )
    run_ocrmypdf(17, *PLUGIN, "-l", languages, text=text)
    assert words_in("scan.pdf") == text.replace("Regiernng", "Regierung").split()


@pytest.mark.slow
@pytest.mark.parametrize("version", [16, 17])
def test_the_sandwich_renderer_gets_a_warning(files, version):
    assert "cannot correct text with the sandwich" in run_ocrmypdf(version, *PLUGIN, "--pdf-renderer=sandwich")
    assert words_in("scan.pdf") == NOISY.split()


@pytest.mark.slow
def test_a_language_without_a_model_gets_a_warning(files):
    skip_without("spa")
    assert "no model for spa" in run_ocrmypdf(17, *PLUGIN, "-l", "spa")
    assert "govern" in words_in("scan.pdf")


def test_the_sidecar_keeps_its_spacing():
    edits = [Edit(0, 3, "tbe", "the", 1, "non-word"), Edit(8, 10, "j ", "", 1, "stray")]
    assert with_edits(" tbe   old j road\n\f", "tbe old j road", edits) == " the   old road\n\f"
