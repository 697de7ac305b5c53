"""The typefaces that pages are set in: mostly the old-style and "modern" serifs of books and newspapers."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

from PIL import ImageFont

from scripts.model_sources.packages import Package, fetch
from spellchan.errors import SpellchanError

OPENTYPE = Path("/usr/share/fonts/opentype")
TRUETYPE = Path("/usr/share/fonts/truetype")
GYRE = Path("/usr/share/texmf/fonts/opentype/public/tex-gyre")


@dataclass(frozen=True)
class Typeface:
    path: Path
    package: str  # the Debian package that installs it
    share: int  # how often it is chosen, against the others


OLD_STANDARD = Typeface(TRUETYPE / "fonts-oldstandard/OldStandard-Regular.ttf", "fonts-oldstandard", 16)
TYPEFACES = (
    OLD_STANDARD,
    Typeface(TRUETYPE / "fonts-oldstandard/OldStandard-Italic.ttf", "fonts-oldstandard", 3),
    Typeface(TRUETYPE / "fonts-oldstandard/OldStandard-Bold.ttf", "fonts-oldstandard", 3),
    Typeface(TRUETYPE / "cmu/cmunrm.ttf", "fonts-cmu", 10),
    Typeface(TRUETYPE / "cmu/cmunti.ttf", "fonts-cmu", 2),
    Typeface(TRUETYPE / "fonts-century-catalogue/Century-Catalogue.ttf", "fonts-century-catalogue", 8),
    Typeface(TRUETYPE / "adf/BaskervaldADFStd.otf", "fonts-adf-baskervald", 6),
    Typeface(OPENTYPE / "ebgaramond/EBGaramond12-Regular.otf", "fonts-ebgaramond", 5),
    Typeface(OPENTYPE / "junicode/JunicodeTwoBeta-Regular.otf", "fonts-junicode", 6),
    Typeface(OPENTYPE / "linux-libertine/LinLibertine_R.otf", "fonts-linuxlibertine", 4),
    Typeface(GYRE / "texgyreschola-regular.otf", "fonts-texgyre", 14),
    Typeface(GYRE / "texgyreschola-italic.otf", "fonts-texgyre", 2),
    Typeface(GYRE / "texgyretermes-regular.otf", "fonts-texgyre", 10),
    Typeface(GYRE / "texgyretermes-italic.otf", "fonts-texgyre", 2),
    Typeface(GYRE / "texgyrebonum-regular.otf", "fonts-texgyre", 4),
    Typeface(GYRE / "texgyreheros-regular.otf", "fonts-texgyre", 3),
    Typeface(GYRE / "texgyrecursor-regular.otf", "fonts-texgyre", 2),
)
BLACKLETTER = tuple(
    Package("npm", f"@fontsource/{name}", "5.3.0", sha256, "OFL-1.1", "J. Mach Wust and Peter Wiegel", "letter shapes")
    for name, sha256 in (
        ("unifrakturmaguntia", "ccb48b63bdc61a77327b1e22bd02cdde8e688b5f5fcf496d8800ca5546b4b82a"),
        ("unifrakturcook", "ad50231ed317614b8008d5debb278d5df522ec2ac889f74266b6a687cac086ab"),
    )
)


def blackletter(cache_folder: Path) -> list[Typeface]:
    return [Typeface(next(fetch(package, cache_folder).rglob("*-latin-*.woff")), "", 1) for package in BLACKLETTER]


@cache
def load_font(typeface: Typeface, x_height: int) -> ImageFont.FreeTypeFont:
    """The face at the size where its "x" is `x_height` pixels tall: point sizes differ too much between faces."""
    if not typeface.path.is_file():
        raise SpellchanError(f"the font {typeface.path} is missing; install Debian's {typeface.package}")
    large = ImageFont.truetype(typeface.path, 200, layout_engine=ImageFont.Layout.BASIC)
    return large.font_variant(size=round(200 * x_height / -large.getbbox("x", anchor="ls")[1]))


@cache
def has_glyph(typeface: Typeface, character: str) -> bool:
    font = load_font(typeface, 20)
    return bytes(font.getmask(character)) != bytes(font.getmask("\uffff"))  # what a face draws for a missing glyph
