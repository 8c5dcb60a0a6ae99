"""`reproduce` writes every figure with its data, and reports differences as they are."""

import contextlib
import csv
import io
import subprocess
import sys
from types import SimpleNamespace

import matplotlib.image
import matplotlib.pyplot as plt
import numpy as np
import pytest
from papers.figures import entropy, kelvin
from pytest import approx

import pvsystem as pv
from pvsystem import papers
from pvsystem.papers._exhibits import Comparison

EXHIBITS = [
    "abrams_table_1",
    *(f"abrams_figure_{n}" for n in (1, 2)),
    *(f"boriskina_figure_{n}" for n in (2, 3, 4, 5, "5c", 6, 7, 8)),
    *(f"baikie_figure_{n}" for n in (2, 3, 4)),
    "single_junction_limit",
]


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder, printed, progress = tmp_path_factory.mktemp("run") / "new", io.StringIO(), io.StringIO()
    progress.isatty = lambda: True
    with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(progress):
        files = papers.reproduce(out=folder)

    def rows(stem):
        with (folder / f"{stem}.csv").open(encoding="utf-8", newline="") as file:
            return list(csv.DictReader(file))

    return SimpleNamespace(
        folder=folder,
        files=files,
        rows=rows,
        printed=printed.getvalue(),
        progress=progress.getvalue(),
    )


def test_every_figure_has_its_data_beside_it(run):
    expected = {f"{stem}.{kind}" for stem in EXHIBITS for kind in ("png", "csv")}
    expected |= {f"{name}_comparison.csv" for name in papers.NAMES}
    assert {path.name for path in run.files} == expected
    assert set(run.folder.iterdir()) == set(run.files)
    for stem in EXHIBITS:
        assert matplotlib.image.imread(run.folder / f"{stem}.png")[..., :3].std() > 0.05
        assert not any("nan" in row.values() for row in run.rows(stem))


def points(value):
    return approx(value, abs=0.01)


@pytest.mark.parametrize(
    ("stem", "x", "column", "expected"),
    [
        ("abrams_figure_1", 1.1, "efficiency (%): M = 2; CM", points(37.405)),
        ("abrams_figure_2", 1, "efficiency at the best gap (%): C = max; DC", points(40.740)),
        ("abrams_figure_2", 10, "efficiency at the best gap (%): C = 1; DC", points(41.746)),
        ("boriskina_figure_2", 0.8, "absorptance: up-converter's front", 0.85),
        ("boriskina_figure_3", 2, "efficiency (%): AM1.5D; hybrid", points(72.028)),
        ("boriskina_figure_3", 3, "efficiency (%): 6000 K; hybrid", points(76.23)),
        ("boriskina_figure_4", 1.12, "temperature (K): C = 100; hybrid", kelvin(1648.3)),
        ("boriskina_figure_5", 1.12, "efficiency (%): cut-off 0.7 eV; hybrid", points(41.527)),
        ("boriskina_figure_5c", 0.9, "efficiency (%): gap 1.12 eV", points(38.578)),
        ("boriskina_figure_6", 1.12, "efficiency (%): 95/5; hybrid", points(45.81)),
        ("boriskina_figure_7", 1.12, "efficiency (%): 85/15; hybrid", points(44.884)),
        ("boriskina_figure_8", 2, "entrance): ideal; up-converter", entropy(0.19645)),
        ("baikie_figure_2", 2.24, "PM-LSC; dilute", approx(71.6, abs=0.05)),
        ("baikie_figure_3", 1e9, ": LSC; exact", approx(11328, abs=0.5)),
        ("baikie_figure_3", 1e10, "PM-LSC; exact", np.inf),
        ("baikie_figure_4", 1e8, "γ = 1.2; dilute", approx(598.0, abs=0.05)),
        ("single_junction_limit", 1.34, "efficiency (%): AM1.5G; one sun", points(33.679)),
    ],
)
def test_the_data_pass_through_known_points(run, stem, x, column, expected):
    (row,) = (row for row in run.rows(stem) if float(next(iter(row.values()))) == approx(x))
    assert [float(value) for name, value in row.items() if name.endswith(column)] == [expected]


def test_table_1_rounds_to_the_printed_efficiencies(run):
    rows = run.rows("abrams_table_1")
    assert len(rows) == 7
    for row in rows:
        assert float(row["computed (%)"]) == approx(float(row["printed (%)"]), abs=0.006)
        assert float(row["computed gap (eV)"]) == approx(float(row["printed gap (eV)"]), abs=0.01)


def test_it_prints_the_differences_and_shows_progress(run):
    assert "73    76.844  differs by +3.84: probably π, counted twice" in run.printed
    assert "76    76.925  differs by +0.925: cause unknown" in run.printed
    assert "the one-way layer breaks the second law" in run.printed
    for name in papers.NAMES:
        assert name in run.progress
        assert all(row["computed"] in run.printed for row in run.rows(f"{name}_comparison"))


@pytest.mark.parametrize(
    ("printed", "computed", "verdict"),
    [
        ("37.4", 37.44, "agrees"),
        ("37.40", 37.44, "differs by +0.04: why"),
        ("1.6e3", 1648, "agrees"),
        ("1.6e3", 1540, "differs by -60: why"),
        ("< 1700", 1699, "agrees"),
        ("< 1700", 1700.2, "differs by +0.2: why"),
        ("> 0", -1, "differs by -1: why"),
    ],
)
def test_a_figure_agrees_only_to_the_digits_printed(printed, computed, verdict):
    assert Comparison("case", printed, computed, "why").row()[-1] == verdict


def test_without_a_folder_it_only_prints(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert papers.reproduce("baikie", out=None) == []
    printed, progress = capsys.readouterr()
    assert "7280" in printed
    assert not progress  # which is for a terminal
    assert not list(tmp_path.iterdir())


def test_figures_open_in_pyplot_but_the_files_of_one_paper_bypass_it(tmp_path):
    plt.close("all")
    files = papers.reproduce("single_junction", str(tmp_path))
    assert [path.name.startswith("single_junction") for path in files] == [True] * 3
    opened = papers.figures("baikie")
    assert list(opened) == ["figure_2", "figure_3", "figure_4"]
    assert [picture.number for picture in opened.values()] == plt.get_fignums()
    assert all(picture.axes[0].lines for picture in opened.values())
    plt.close("all")
    with pytest.raises(pv.InputError, match="did you mean 'literature'"):
        papers.figures("litrature")


def test_bad_arguments_are_named_before_any_work(tmp_path):
    with pytest.raises(pv.InputError, match="did you mean 'abrams'"):
        papers.reproduce("abram", tmp_path / "unmade")
    assert not list(tmp_path.iterdir())
    (tmp_path / "file").touch()
    with pytest.raises(pv.InputError, match="out must name a folder"):
        papers.reproduce("baikie", tmp_path / "file")


def test_a_file_that_cannot_be_written_is_named(tmp_path):
    (tmp_path / "baikie_figure_2.png").mkdir()
    with pytest.raises(pv.InputError, match=r"baikie_figure_2\.png"):
        papers.reproduce("baikie", tmp_path)


def test_the_presets_do_not_import_matplotlib():
    code = (
        "import sys, pvsystem.papers as p; p.boriskina.hybrid(); print('matplotlib' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"
