from pathlib import Path

import pytest
from layouts import alto, hocr
from pdfs import document

NOISY, IMAGE = "It was in tbe house.", b"II*\0\0\0\0"
METS = (
    '<?xml version="1.0"?><m:mets xmlns:m="http://www.loc.gov/METS/"><m:FLocat xlink:href="text/p%202.txt"/></m:mets>'
)
BAG = {
    "in/bagit.txt": "BagIt-Version: 1.0\n",
    "in/bag-info.txt": NOISY,
    "in/manifest-md5.txt": "0 data/tbe.txt",
    "in/data/p1.txt": NOISY,
    "in/data/p1.xml": alto(NOISY),
    "in/data/cover.tif": IMAGE,
    "in/data/mods.xml": f'<?xml version="1.0"?><mods>{NOISY}</mods>',
    "in/data/README.txt": NOISY,
    "in/data/metadata/notes.txt": NOISY,
    "in/data/items.csv": f"title\n{NOISY}",
}


def written():
    found = (path.relative_to("out").as_posix() for path in Path("out").rglob("*") if path.is_file())
    return sorted(name for name in found if not name.startswith((".spellchan", "spellchan-")))


def test_only_the_ocr_files_of_a_bag_are_corrected(files, clean_in):
    files(BAG)
    document("").save("in/data/pictures.pdf")
    status, message = clean_in()
    assert (status, written()) == (0, ["data/p1.txt", "data/p1.xml"])
    assert "in is a BagIt package" in message and "not the 8 others" in message and "checksums" in message


def test_a_bag_is_known_when_its_parts_are_named(files, clean_in):
    files(BAG)
    assert clean_in("in/bag-info.txt", "in/bagit.txt", "in/data")[0] == 0
    assert written() == ["p1.txt", "p1.xml"]


def test_a_bags_table_is_corrected_if_its_field_is_named(files, clean_in):
    files(BAG)
    clean_in("--field=title")
    assert "data/items.csv" in written()


def test_a_mets_package_within_a_collection(files, clean_in):
    book = {"mets.xml": METS, "img/1.jp2": IMAGE, "alto/1.xml": alto(NOISY), "text/p 2.txt": NOISY, "notes.txt": NOISY}
    files({f"in/book/{name}": content for name, content in book.items()} | {"in/letter.txt": NOISY})
    status, message = clean_in()
    assert (status, written()) == (0, ["book/alto/1.xml", "book/text/p 2.txt", "letter.txt"])
    assert "in/book is a METS package" in message


def test_pages_named_like_metadata_are_corrected_and_other_texts_are_named(files, clean_in):
    files(BAG | dict.fromkeys(("in/data/manifest-of-cargo.txt", "in/data/logs/ship.txt", "in/data/p4.md"), NOISY))
    assert "data/p4.md" in clean_in()[1]
    assert {"data/manifest-of-cargo.txt", "data/logs/ship.txt"} < set(written())


@pytest.mark.parametrize("content", [alto(NOISY)[:-9], "", "\0" * 99], ids=["cut", "empty", "zeros"])
def test_a_damaged_ocr_file_in_a_package_is_a_failure(files, clean_in, content):
    files(BAG | {"in/data/p2.xml": content})
    assert clean_in()[0] == 1


@pytest.mark.parametrize(("image", "status"), [("p1.tif", 0), ("images/p1.tif", 0), ("named.tif", 0), ("p9.tif", 1)])
def test_outside_a_package_an_image_fails_only_if_it_has_no_text(files, clean_in, image, status):
    source = hocr(NOISY).replace('"ocr_page" title="', '"ocr_page" title="image C:\\scans\\named.tif; ')
    files({"in/p1.hocr": source, f"in/{image}": IMAGE})
    assert (clean_in()[0], written()) == (status, ["p1.hocr"])


def test_what_is_left_out_is_never_overwritten(files, clean_in):
    files(BAG)
    assert clean_in("--report=in/bag-info.txt")[0] == 2
