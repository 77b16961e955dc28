from tests.release import surface


def test_nothing_that_was_released_has_gone(tmp_path):
    assert len(surface.recorded()) > 500
    assert sorted(surface.recorded() - surface.current(tmp_path)) == []


def test_no_python_name_becomes_public_by_accident():
    assert sorted(set(surface.python_names()) - surface.recorded()) == []
