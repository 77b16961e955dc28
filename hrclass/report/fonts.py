"""Installed fonts for the letters of users' names that the figures' own font lacks."""

from contextlib import suppress

from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

OWN_FONT = "DejaVu Sans"  # comes with matplotlib


def fallback_fonts(letters: frozenset[str]) -> tuple[tuple[str, ...], frozenset[str]]:
    """The font families that these letters need besides our own, and the letters that none has."""
    families: list[str] = []
    missing = letters and letters - _letters_in(font_manager.findfont(OWN_FONT), letters)
    for font in _installed() if missing else []:
        if found := _letters_in(font.fname, missing):
            # The family's regular face is the one that will be drawn, and may have fewer letters.
            regular = font_manager.findfont(font_manager.FontProperties(family=[font.name]))
            found = _letters_in(regular, missing)
        if found:
            families.append(font.name)
            missing -= found
        if not missing:
            break
    return tuple(families), missing


def _letters_in(path: str, letters: frozenset[str]) -> frozenset[str]:
    try:
        font = FT2Font(str(path))
    except (OSError, RuntimeError):  # removed since it was listed, or damaged
        return frozenset()
    return frozenset(letter for letter in letters if font.get_char_index(ord(letter)))


def _installed() -> list[font_manager.FontEntry]:
    """Upright fonts, with the plainest first."""
    manager = font_manager.fontManager
    # matplotlib lists the fonts once, and would never see one that is installed on our advice.
    for path in sorted(set(font_manager.findSystemFonts()) - {f.fname for f in manager.ttflist}):
        with suppress(OSError, RuntimeError, ValueError):  # such as a font of bitmaps
            manager.addfont(path)
    # A "last resort" font has a box for every letter.
    fonts = [
        font
        for font in manager.ttflist
        if font.style == "normal" and "lastresort" not in font.name.lower().replace(" ", "")
    ]
    return sorted(fonts, key=lambda f: (f.weight != 400, "Sans" not in f.name, len(f.name), f.name))
