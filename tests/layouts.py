"""Small hOCR, ALTO, PAGE and TSV files. Each letter is 10 wide and each line 20 high, so boxes can be worked out."""

import re


def placed(line):
    return [(found[0], 10 * found.start(), 10 * found.end()) for found in re.finditer(r"\S+", line)]


def hocr(*paragraphs, characters=False, on_paragraph=""):
    def word(text, left, right, top):
        boxes = (
            f'\n  <span class="ocrx_cinfo" title="x_bboxes {x} {top} {x + 10} {top + 20}; x_conf 90">{letter}</span>'
            for letter, x in zip(text, range(left, right, 10), strict=True)
        )
        inside = "".join(boxes) if characters else text
        return f'\n <span class="ocrx_word" title="bbox {left} {top} {right} {top + 20}; x_wconf 70">{inside}</span>'

    def line(number, text):
        words = "".join(word(*one, 20 * number) for one in placed(text))
        return f'<span class="ocr_line" title="bbox 0 {20 * number} 900 {20 * number + 20}">{words}</span>\n'

    lines = ("".join(line(*one) for one in enumerate(text.split("\n"))) for text in paragraphs)
    body = "".join(f'<p class="ocr_par" title="bbox 0 0 900 900" {on_paragraph}>{text}</p>' for text in lines)
    page = f'<div class="ocr_page" title="bbox 0 0 900 900">{body}</div>'
    return f'<html xmlns="http://www.w3.org/1999/xhtml" lang="en"><head><title/></head><body>{page}</body></html>'


def alto(*blocks, on_page="", on_block="", **on_words):
    def string(text, left, right):
        place = f'HPOS="{left}" VPOS="0" WIDTH="{right - left}" HEIGHT="20"'
        attributes, _, inside = on_words.get(text, "").partition(">")
        return f'<String CONTENT="{text}" {place} {attributes}>{inside}</String>'

    def block(number, text):
        lines = ("<SP/>".join(string(*one) for one in placed(line)) for line in text.split("\n"))
        inside = "".join(f"<TextLine>{line}</TextLine>" for line in lines)
        return f'<TextBlock ID="b{number}" {on_block}>{inside}</TextBlock>'

    body = "".join(block(*one) for one in enumerate(blocks))
    page = f'<Page ID="p" PHYSICAL_IMG_NR="1" {on_page}><PrintSpace>{body}</PrintSpace></Page>'
    return f'<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#"><Layout>{page}</Layout></alto>'


def equiv(text, attributes=""):
    return f"<TextEquiv {attributes}><Unicode>{text}</Unicode></TextEquiv>"


def page(text, *, words=True, glyphs=False, on_line="", on_region="", slope=0):
    """One region. `slope` is how far its lines sink for each letter."""

    def coords(left, right, top):
        corners = ((left, 0), (right, 0), (right, 20), (left, 20))
        points = " ".join(f"{x},{top + y + slope * x // 10}" for x, y in corners)
        return f'<Coords points="{points}"/>'

    def word(text, left, right, top):
        letters = zip(text if glyphs else "", range(left, right, 10), strict=False)
        inside = "".join(f'<Glyph id="g{top}_{x}">{coords(x, x + 10, top)}{equiv(one)}</Glyph>' for one, x in letters)
        return f'\n <Word id="w{top}_{left}">{coords(left, right, top)}{inside}{equiv(text)}</Word>'

    def line(number, text):
        inside = "".join(word(*one, 20 * number) for one in placed(text)) if words else ""
        return f'<TextLine id="l{number}" {on_line}>{coords(0, 1500, 20 * number)}{inside}{equiv(text)}</TextLine>\n'

    lines = "".join(line(*one) for one in enumerate(text.split("\n")))
    outline = '<Coords points="0,0 1500,0 1500,1500 0,1500"/>'
    region = f'<TextRegion id="r" {on_region}>{outline}{lines}{equiv(text)}</TextRegion>'
    return (
        '<PcGts xmlns="http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15"><Metadata><Creator/>'
        "<Created>2020-01-01T00:00:00</Created><LastChange>2020-01-01T00:00:00</LastChange></Metadata>"
        f'<Page imageFilename="scan.png" imageWidth="1500" imageHeight="1500">{region}</Page></PcGts>'
    )


def tsv(*pages):
    """As Tesseract writes it."""
    rows = [("level", "page_num", "block_num", "par_num", "line_num", "word_num", "left", "top", "width", "height")]
    rows[0] += ("conf", "text")
    for number, text in enumerate(pages, 1):
        rows.append((1, number, 0, 0, 0, 0, 0, 0, 900, 900, -1, ""))
        for index, line in enumerate(text.split("\n")):
            rows.append((4, number, 1, 1, index + 1, 0, 0, 20 * index, 900, 20, -1, ""))
            for count, (word, left, right) in enumerate(placed(line), 1):
                rows.append((5, number, 1, 1, index + 1, count, left, 20 * index, right - left, 20, "70.5", word))
    return "".join("\t".join(map(str, row)) + "\n" for row in rows)
