"""The code in the README, the docs and the examples runs."""

import re
import runpy
from pathlib import Path

import matplotlib.pyplot as plt
import pytest
import yaml
from page_outputs import BLOCK, run

import pvsystem as pv
from pvsystem.papers import abrams, boriskina, single_junction

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield
    plt.close("all")


@pytest.mark.parametrize(
    "page", [p for p in PAGES if BLOCK.search(p.read_text("utf-8"))], ids=lambda p: p.name
)
def test_the_code_on_a_page_runs(page):
    text = page.read_text("utf-8")
    assert len(list(run(text, str(page)))) == text.count("\n```python")


@pytest.mark.filterwarnings("ignore:FigureCanvasAgg is non-interactive")
@pytest.mark.parametrize("script", sorted((ROOT / "examples").glob("*.py")), ids=lambda p: p.name)
def test_an_example_has_a_title_prints_and_draws(script, capsys):
    title, underline, *_ = runpy.run_path(str(script))["__doc__"].strip().splitlines()
    assert underline == "=" * len(title)
    assert capsys.readouterr().out.strip()
    assert plt.get_fignums()


def test_the_headline_figures_are_what_the_library_gives():
    devices = [
        single_junction.cell(),
        boriskina.hybrid(),
        pv.Device(pv.Sun("AM1.5G") >> pv.Stack(["1.60 eV", "0.94 eV"])),
        abrams.down_conversion("0.1 eV", 100, concentration="max"),
    ]
    typed = re.findall(r"\| (\d+\.(\d+)) %", PAGES[0].read_text("utf-8"))
    for (percent, decimals), device in zip(typed, devices, strict=True):
        assert f"{100 * device.solve(strict=False).efficiency:.{len(decimals)}f}" == percent


def test_the_citation_is_of_this_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))["version"] == pv.__version__
