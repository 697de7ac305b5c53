"""Small PDFs with a text layer, and the programs that judge them."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pikepdf
import pytest
from pikepdf import Dictionary, Name
from PIL import Image, ImageDraw, ImageFont

needs_poppler = pytest.mark.skipif(
    not all(map(shutil.which, ("pdftotext", "pdftoppm", "qpdf"))), reason="needs Poppler and qpdf on PATH"
)
needs_tesseract = pytest.mark.skipif(not shutil.which("tesseract"), reason="needs tesseract on PATH")

NOISY = (
    "It was in tbe house of the govern ment in the rnorning,\nand oneof the men walked along the j road to the town."
)
MENDED = "It was in the house of the government in the morning,\nand one of the men walked along the road to the town."


def output_of(*command):
    environment = os.environ | {"OMP_THREAD_LIMIT": "1"}
    return subprocess.run(list(map(str, command)), capture_output=True, check=True, env=environment).stdout


def words_in(path):
    return output_of("pdftotext", "-raw", path, "-").decode().split()


def boxes_in(path):
    """(word, left, top, right, bottom), as Poppler would select it."""
    found = re.findall(
        r'xMin="(.*?)" yMin="(.*?)" xMax="(.*?)" yMax="(.*?)">(.*?)<',
        output_of("pdftotext", "-bbox", path, "-").decode(),
    )
    return [(word, *map(float, box)) for *box, word in found]


def assert_looks_the_same(before, after):
    assert output_of("pdftoppm", "-r", 60, after) == output_of("pdftoppm", "-r", 60, before)
    output_of("qpdf", "--check", after)


def scan(path, text=NOISY):
    image = Image.new("L", (1700, 300), "white")
    ImageDraw.Draw(image).multiline_text((40, 60), text.replace(" ", "  "), font=ImageFont.load_default(48), spacing=30)
    image.save(path, dpi=(200, 200))
    return path


def run_ocrmypdf(version, *flags, text=NOISY):
    """Make scan.pdf in the working folder; gives the messages. Version 16 has other renderers and hooks than 17."""
    older = Path(os.environ.get("REAL_TOOLS", ""), "ocrmypdf16")
    if not shutil.which("gs") or (version == 16 and not older.is_dir()):
        pytest.skip("needs Ghostscript, and for version 16 the tools that .ci/run installs")
    command = [
        sys.executable,
        "-m",
        "ocrmypdf",
        "--tesseract-pagesegmode=6",
        *flags,
        scan("scan.png", text),
        "scan.pdf",
    ]
    environment = os.environ | ({"PYTHONPATH": str(older)} if version == 16 else {})
    done = subprocess.run(command, capture_output=True, text=True, env=environment)
    assert done.returncode == 0, done.stderr
    return " ".join(done.stderr.split())


def lines(text, mode=3):
    shown = " ".join(f"({line}) Tj T*" for line in text.split("\n"))
    return f"BT /F1 10 Tf {mode} Tr 14 TL 20 150 Td {shown} ET\n"


def courier():
    """One of the standard fonts, whose widths a file need not list."""
    descriptor = Dictionary(Type=Name.FontDescriptor, FontName=Name.Courier, Flags=33, Ascent=629, Descent=-157)
    return Dictionary(
        Type=Name.Font,
        Subtype=Name.Type1,
        BaseFont=Name.Courier,
        Encoding=Name.WinAnsiEncoding,
        FontDescriptor=descriptor,
    )


def document(*contents, font=courier):
    """A page for each content stream. They share their resources, and Courier's letters are 6 wide at size 10."""
    pdf = pikepdf.new()
    resources = pdf.make_indirect(Dictionary(Font=Dictionary(F1=pdf.make_indirect(font())), XObject=Dictionary()))
    for content in contents:
        page = pdf.add_blank_page(page_size=(500, 200))
        page.Contents, page.Resources = pdf.make_stream(content.encode("cp1252")), resources
    return pdf


def add_form(pdf, name, content, **entries):
    form = pdf.make_stream(content.encode(), Type=Name.XObject, Subtype=Name.Form, BBox=[0, 0, 500, 200], **entries)
    pdf.pages[0].Resources.XObject[name] = form
    return form
