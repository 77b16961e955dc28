import re

import pytest
from defusedxml import ElementTree

from hrclass.core.errors import InputError
from hrclass.io.files.source import HEAD_BYTES
from tests.io import helpers as make
from tests.io.device_files import polar_session
from tests.io.helpers import column, load, read_text, write

SAMPLES = {
    "tcx": '<?xml version="1.0"?>' + make.tcx(),
    "gpx": '<?xml version="1.0"?><!-- a note -->' + make.gpx(),
    "apple": make.apple(),
    "takeout": make.takeout(),
    "fitbit": make.fitbit_api(),
    "polar": polar_session(),
}


@pytest.mark.parametrize("name", SAMPLES)
def test_the_format_is_found_however_the_lines_are_broken(tmp_path, name):
    flat = SAMPLES[name].replace("\n", "")
    expected = column(read_text(tmp_path, flat), "bpm")
    joint = r"(?<=>)(?=<)" if flat[0] == "<" else r"(?<=[\[{,])"
    long = flat + " " * HEAD_BYTES
    for text in (re.sub(joint, "\n", long, count=1), re.sub(joint, "\r", flat), "\n" * 5000 + long):
        assert column(read_text(tmp_path, text), "bpm") == expected


@pytest.mark.parametrize("comment", ["// mine\n", "/* mine,\nall mine */", "# mine\n"])
@pytest.mark.parametrize("place", [0, 1, -1])
def test_a_comment_in_json_is_named(tmp_path, comment, place):
    text = make.takeout()
    with pytest.raises(InputError, match="has a comment on line 1"):
        read_text(tmp_path, text[:place] + comment + text[place:])


def test_unknown_json_is_not_taken_for_a_table(tmp_path):
    with pytest.raises(InputError, match="is JSON, but in none"):
        load(write(tmp_path / "a.json", '// mine\n{"time": 1,\n"steps": 70}'))


def test_a_byte_index_that_wraps_as_on_windows(tmp_path, monkeypatch):
    class Wrapped:
        """Expat as it is past 2 GiB, where a C long has 32 bits."""

        def __init__(self, expat):
            vars(self).update(expat=expat, Parse=expat.Parse)

        def __setattr__(self, name, value):
            setattr(self.expat, name, value)

        @property
        def CurrentByteIndex(self):
            return self.expat.CurrentByteIndex - 2**32

    class Parser(ElementTree.DefusedXMLParser):
        def __init__(self, **options):
            super().__init__(**options)
            self.parser = Wrapped(self.parser)

    monkeypatch.setattr(ElementTree, "DefusedXMLParser", Parser)
    assert column(read_text(tmp_path, make.apple()), "bpm") == [70, 72, 90]
