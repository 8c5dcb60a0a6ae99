"""Resuming a search of wirings."""

import shutil
from pathlib import Path

import pytest

import pvsystem as pv
from pvsystem._exploring.judging import Judge

SAMPLES = Path(__file__).parent / "format_1"


def plain(path, gap="1.7 eV", **options):
    """The call that wrote format_1/plain.checkpoint."""
    parts = [pv.Cell("1.1 eV"), pv.Cell(gap)]
    return pv.explore(pv.Sun("6000 K"), parts, checkpoint=path, **options)


def varied(path):
    """The call that wrote format_1/varied.checkpoint."""
    parts = [pv.Absorber(), pv.HeatEngine()]
    vary = {"heat_engine.fraction": (0.2, 0.6)}
    return pv.explore(pv.Sun("6000 K"), parts, vary, checkpoint=path)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "search.checkpoint"


@pytest.mark.parametrize(("search", "best"), [(plain, 0.41480061), (varied, 0.07059122)])
def test_a_stored_checkpoint_is_used_as_it_is(path, monkeypatch, search, best):
    shutil.copy(SAMPLES / f"{search.__name__}.checkpoint", path)
    stages, judge = set(), Judge.verdicts
    monkeypatch.setattr(Judge, "verdicts", lambda j, s, some: stages.add(s) or judge(j, s, some))
    found = search(path)
    assert stages <= {"trace"}  # whose digests may differ between machines
    assert found[0].efficiency == pytest.approx(best, rel=1e-6)
    assert found[0].result.efficiency == pytest.approx(best, rel=1e-6)


def test_a_search_goes_on_wherever_its_file_was_cut(path):
    expected, whole = str(plain(path)), path.read_bytes()
    for length in (40, whole.index(b"\n"), len(whole) // 2, len(whole) - 30):
        path.write_bytes(whole[:length])
        assert str(plain(path)) == expected
        assert path.read_bytes().count(b"}}\n") == whole.count(b"}}\n")


def test_a_larger_budget_goes_on_from_a_smaller_one(path):
    plain(path, budget=10)
    assert str(plain(path, budget=20)) == str(plain(None, budget=20))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"gap": "1.6 eV"}, "differ in cell_2.bandgap"),
        ({"ambient": "290 K"}, "differ in ambient"),
        ({"require": None}, "differ in require"),
        ({"require": lambda r: r.efficiency < 0.35}, "now has another result"),
    ],
)
def test_the_file_of_another_search_is_refused_and_kept(path, change, message):
    first = {"require": lambda r: True}
    plain(path, **first)
    before = path.read_bytes()
    with pytest.raises(pv.InputError, match=message):
        plain(path, **first | change)
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('{"format": "pvsystem sweep", "version": 1}\n', "not the checkpoint of a search"),
        ("notes", "not the checkpoint of a search"),
        ('{"format": "pvsystem explore", "version": 2}\n', "upgrade"),
    ],
)
def test_another_kind_of_file_is_refused(path, content, message):
    path.write_text(content)
    with pytest.raises(pv.InputError, match=message):
        plain(path)


def test_a_path_that_cannot_be_written(tmp_path):
    for bad in (tmp_path, tmp_path / "no" / "folder"):
        with pytest.raises(pv.InputError, match="checkpoint"):
            plain(bad)
