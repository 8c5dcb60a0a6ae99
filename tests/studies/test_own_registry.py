"""A script with a pint registry of its own, whose quantities cannot meet those of another."""

import multiprocessing
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor

import pint
import pytest

import pvsystem as pv

SCRIPT = """
import multiprocessing, sys
from concurrent.futures import ProcessPoolExecutor
import pint
import pvsystem as pv

ureg = pint.UnitRegistry()
ureg.define("step = 0.1 eV")
Q_ = ureg.Quantity
OFFSET = 40 * ureg.meV

def build(gap):
    return pv.Device(pv.Sun("AM1.5G") >> pv.Cell(gap + OFFSET + Q_(1, "step") + 0.2 * ureg.eV))

if __name__ == "__main__":
    class Leaky(pv.Cell):
        def absorption(self, energy):
            return 0.5 * super().absorption(energy)

    leaky, gaps = lambda gap: pv.Device(pv.Sun("AM1.5G") >> Leaky(gap)), ["1.1 eV", "1.34 eV"]
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        there = pv.sweep(leaky, pool, gap=gaps).efficiency
        assert (there == pv.sweep(leaky, gap=gaps).efficiency).all()
        print(there[1])
        for _ in "with", "without":
            print(pv.sweep(build, pool, gap=[10, 11] * ureg.step).efficiency[0])
            print(pv.optimize(build, pool, gap=(0.9 * ureg.eV, 11 * ureg.step)).result.efficiency)
            sys.modules["cloudpickle"] = None
"""


def test_a_scripts_subclass_and_registry_reach_a_process_pool(tmp_path):
    pytest.importorskip("cloudpickle")
    (tmp_path / "script.py").write_text(SCRIPT)
    printed = subprocess.check_output([sys.executable, tmp_path / "script.py"])
    expected = [0.33679 / 2, *[0.33679, 0.33693] * 2]
    assert list(map(float, printed.split())) == pytest.approx(expected, abs=1e-5)


@pytest.fixture(scope="module")
def own():
    units = pint.UnitRegistry()
    units.define("step = 0.1 eV")
    units.enable_contexts("spectroscopy")

    def build(gap):
        return pv.Device(pv.Sun("AM1.5G") >> pv.Cell(gap.to("eV") + 3.4 * units.step))

    return units, build


def test_build_gets_quantities_of_the_registry_that_they_came_in(own):
    units, build = own
    for gaps in (
        [1, 1.2] * units.eV,
        [10 * units.step, 1.2 * units.eV],
        ["1 eV", 1.2 * units.eV],
        [1 * units.eV, 1000 * units.nm],
    ):
        swept = pv.sweep(build, gap=gaps)
        assert swept.efficiency[0] == pytest.approx(0.33679, abs=1e-5)
        assert swept.best.parameters["gap"] == 1 * units.eV
    best = pv.optimize(build, gap=(9 * units.step, "1.1 eV"))
    assert best.parameters["gap"].m == pytest.approx(9.96, abs=0.01)


def test_a_registry_that_no_worker_can_import(own):
    pytest.importorskip("cloudpickle")
    units, build = own
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        swept = pv.sweep(build, pool, gap=[1239.842, 1000] * units.nm)
    assert swept.efficiency[0] == pytest.approx(0.33679, abs=1e-5)
