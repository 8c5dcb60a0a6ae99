"""Devices with several peaks, folded curves or faint balances, and devices of great size."""

import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from convergence import TRAP, drawn, findings

import pvsystem as pv
from pvsystem._solver import pieces

HARD = Path(__file__).parent / "hard_devices"
SUN, DIRECT = pv.Sun("6000 K"), pv.Sun("AM1.5D")


class Floating(pv.Cell):
    adiabatic = True


@pv.component
class HotDiode(pv.Component):
    """A solar absorber that is a diode on its back."""

    gap: pv.Quantity = pv.photon_energy()
    cutoff: pv.Quantity = pv.photon_energy()
    adiabatic = True
    terminal = ("pairs",)

    def scattering(self, modes):
        return {
            ("front", "front"): modes.energy < self.cutoff.m,
            ("back", "back"): modes.energy < self.gap.m,
        }

    def transitions(self, modes):
        return {"interband": pv.Transition({"back": modes.energy >= self.gap.m}, {"pairs": 1})}


def floating(fraction):
    return pv.Device(DIRECT >> Floating("1.1 eV") >> pv.HeatEngine(fraction))


def diode_pair(gap, cutoff):
    return pv.Device(SUN >> HotDiode(gap, cutoff) >> pv.Cell(gap))


@pytest.mark.parametrize(
    ("device", "percent"),
    [
        (floating(0.5), 33.939),
        (floating(0.3), 32.774),
        (diode_pair("3 eV", "0.9 eV"), 47.819),
        (diode_pair("0.7 eV", "1 eV"), 45.100),
    ],
)
def test_the_highest_of_several_peaks_is_found(device, percent):
    assert 100 * device.solve().efficiency == pytest.approx(percent, abs=2e-3)


def test_a_floating_cell_has_a_steady_state_at_each_voltage():
    device = floating(0.3)
    result = device.solve(pv.quantity([0.3, 0.6, 0.75], "V"))
    assert np.all(np.diff(result.efficiency) > 0)
    assert result.efficiency[-1] < device.solve().efficiency


def test_the_voltages_of_a_maximum_lead_back_to_it():
    device = diode_pair("0.7 eV", "1 eV")
    best = device.solve()
    again = device.solve({name: best[name].voltage for name in ("hot_diode", "cell")})
    assert again.efficiency == pytest.approx(best.efficiency, rel=1e-7)
    assert np.isfinite(device.iv("hot_diode", points=20).current.m).all()


def test_a_curve_that_does_not_lead_to_its_open_circuit_says_so():
    with pytest.warns(pv.DataWarning, match="does not lead to its open circuit"):
        curve = diode_pair("0.7 eV", "1 eV").iv("cell", points=20)
    assert np.isfinite(curve.current.m).all()


@pytest.mark.parametrize("outlet", [pv.HeatEngine(0.6), pv.Conductor("20 W/m^2/K")])
def test_the_current_of_a_maximum_leads_back_to_it(outlet):
    top = pv.Cell("1.95 eV", "free")  # which has that current only once the absorber is hot
    light = pv.Sun("AM1.5G") >> pv.LuminescentAbsorber("0.8 eV")
    device = pv.Device(light >> top >> pv.Cell("0.92 eV"), top.heat >> outlet)
    best = device.solve()
    again = device.solve(current={top: best[top].current})
    assert again.power.m == pytest.approx(best.power.m, rel=1e-6)
    assert device.iv(top, points=4).maximum_power.m == pytest.approx(best[top].power.m, rel=1e-6)


def test_a_shorted_string_leaves_the_work_of_its_engine():
    cells = pv.Cell("0.866 eV"), pv.Cell("0.8 eV")
    behind = pv.Absorber(pv.Band("0.9 eV")) >> pv.HeatEngine(0.9)
    result = pv.Device(DIRECT >> cells[0] >> cells[1] >> behind, series=[cells]).solve("short")
    assert result[cells[0]].voltage.m == pytest.approx(-result[cells[1]].voltage.m)
    assert result.power.m == pytest.approx(result["heat_engine"].power.m, abs=1e-9)


def test_a_cell_near_absolute_zero_gives_each_photon_its_gap():
    result = pv.Device(SUN >> pv.Cell("1.1 eV", temperature="0.1 K")).solve()
    assert result["cell"].voltage.m == pytest.approx(1.1, abs=3e-4)


@pytest.mark.parametrize("name", ["dark_string", "intermediate_bands_indoors", "slow_failure"])
@pytest.mark.filterwarnings("ignore::pvsystem.DataWarning")
def test_faintly_lit_parts_are_solved(name):
    assert 0 < pv.load(HARD / f"{name}.toml").solve().efficiency < 1


@pytest.mark.filterwarnings("ignore::pvsystem.DataWarning")
def test_the_curve_of_a_cell_in_the_shade_of_another():
    curve = pv.load(HARD / "slow_failure.toml").iv("cell_1", points=6)
    assert curve.current.m[0] == pytest.approx(curve.short_circuit_current.m)


def test_the_rounding_of_an_idle_engine_is_no_violation():
    device = pv.load(HARD / "idle_engine.toml")
    assert not device.solve({"cell_1": "open"}, strict=False).violations


HARD_SEEDS = {
    "ridges": (2908, 8276, 8841),
    "a peak on the plateau next to a ceiling": (8257,),
    "two cells at their ceilings as a heat pipe": (74168, 82623),
    "a leap beyond a ceiling, into rounding": (18612, 90736),
    "a trial that is given up a rounding above the peak": (1476, 14889),
    "a peak below such a plateau": (9872,),
    "a peak that only the hot side leads to": (34763,),
    "a peak below zero": (11620,),
    "a converter that multiplies a hot cell's glow": (50948,),
    "a converter that a brighter cell floods": (42901,),
    "currents that change while the coordinates do not": (6012, 10784),
    "nearly singular balances": (14926,),
    "a dark shunt at a voltage that is only rounding": (83380, 92709),
    "power that is only rounding": (7877, 10899),
    "a peak where the held state is unstable": (10652,),
    "faint heat through a good conductor": (20228,),
    "a setting in place of a load": (12970,),
    "a cell that is all but a resistor": (90984, 101092),
    "a lamp that is slow to come down": (130465,),
    "a peak with every cell in reverse": (42533,),
    "a conductor to a dead end": (94879, 103543, 118325),
    "a load that barely starts": (117627,),
    "no way from the usual starts": (8173, 15826),
}


@pytest.mark.parametrize("seed", [seed for seeds in HARD_SEEDS.values() for seed in seeds])
@pytest.mark.filterwarnings("ignore::pvsystem.DataWarning")
def test_random_devices_that_are_hard_to_climb(seed):
    assert not [finding for finding in findings(seed) if finding != TRAP]


def test_a_trap_wherever_the_power_is_not_below_zero_is_named_and_its_cure_works():
    with pytest.raises(pv.ConvergenceError, match="right up to its band edge"):
        drawn(60849).solve()
    assert drawn(60849, leaky=True).solve().power.m >= 0


@pytest.mark.parametrize("seed", [74168, 82623])
def test_the_peak_of_a_heat_pipe_is_found_at_each_ambient(seed):
    power = drawn(seed).evolve({"ambient": pv.Quantity([300, 304.2, 306.9], "K")}).solve().power.m
    assert power == pytest.approx(power[0], rel=0.15)  # the other peak is a third as high, or less


def test_a_good_conductor_does_not_drown_faint_light():
    def power(*conductors):
        chain = pv.Sun(pv.Spectrum.blackbody("6000 K") * 1e-8) >> pv.Absorber(pv.Band("2.5 eV"))
        for link in (*conductors, pv.HeatEngine()):
            chain = chain >> link
        return pv.Device(chain).solve().power.m

    assert power(pv.Conductor("1e5 W/m^2/K")) == pytest.approx(power(), rel=1e-3)


def test_a_point_that_is_found_at_the_second_try_keeps_its_place_in_a_batch():
    def voltage(ambient):
        return device.evolve({"ambient": ambient}).solve("open").circuits[0].voltage.m

    device = drawn(15803)  # test_safeguards.py shows that it needs that try
    ambients = device.ambient * np.array([0.8, 1, 1.2])
    assert voltage(ambients) == pytest.approx([*map(voltage, ambients)], rel=1e-7)


@pytest.mark.parametrize("volts", [0.7, 1.05, 1.5])
def test_a_voltage_beyond_a_thermal_runaway_is_reached(volts):
    cell = pv.Cell("1.1 eV", "free", ere=1e-3, series_resistance="0.1 ohm cm^2")
    result = pv.Device(DIRECT >> cell >> pv.Conductor("10 W/m^2/K")).solve(f"{volts} V")
    assert result[cell].voltage.m == pytest.approx(volts)
    assert result["conductor"].heat_in.m == pytest.approx(10 * (result[cell].temperature.m - 300))


def peak_memory(device):
    tracemalloc.start()
    try:
        result = device.solve()
        return result, tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def test_memory_grows_with_the_square_of_a_string():
    few, many = (
        peak_memory(pv.Device(SUN >> pv.Stack(list(pv.quantity(np.linspace(3, 0.5, n), "eV")))))[1]
        for n in (50, 150)
    )
    assert many < 3**2 * few


def test_a_batch_in_pieces_is_the_same_in_less_memory(monkeypatch):
    eqe = pv.Curve.urbach("1.5 eV", "15 meV").through("1 um")
    device = pv.Device(DIRECT >> pv.MeasuredCell(eqe, ere=np.geomspace(1e-6, 1, 600)))
    monkeypatch.setattr(pieces, "WORKING_MEMORY", 1e12)
    whole, much = peak_memory(device)
    monkeypatch.setattr(pieces, "WORKING_MEMORY", much / 6)
    cut, little = peak_memory(device)
    assert little < much / 3
    assert cut.efficiency == pytest.approx(whole.efficiency, rel=1e-9)
    assert cut.entropy_generation.m == pytest.approx(whole.entropy_generation.m, rel=1e-6)
