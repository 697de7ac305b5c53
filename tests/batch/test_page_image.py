import shutil
import subprocess

import pytest
from PIL import Image, ImageDraw, ImageFilter, ImageFont

from spellchan.evaluation.metrics import Scores

pytestmark = pytest.mark.slow


@pytest.mark.skipif(not shutil.which("tesseract"), reason="needs tesseract on PATH")
def test_a_page_image_ends_with_fewer_word_errors(run, fixtures, corrector, tmp_path):
    prose = (fixtures / "prose.txt").read_text()
    page = Image.new("L", (1500, 1500), "white")
    ImageDraw.Draw(page).multiline_text((40, 40), prose, font=ImageFont.load_default(32), spacing=14)
    page.filter(ImageFilter.GaussianBlur(1.3)).resize((450, 450)).save(tmp_path / "page.png")
    subprocess.run(["tesseract", "page.png", "page", "--psm", "6"], cwd=tmp_path, check=True, capture_output=True)
    assert run("clean", "page.txt", "--out", "out", cwd=tmp_path).returncode == 0
    scores = Scores(corrector.knows)
    scores.add((tmp_path / "page.txt").read_text("utf-8"), prose, (tmp_path / "out/page.txt").read_text("utf-8"))
    assert scores.figures()["wer_before"] > 2
    assert scores.figures()["wer_cut"] > 30
