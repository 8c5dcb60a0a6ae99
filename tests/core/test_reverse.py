"""Warm cells under a cold sky, whose peak lies at a negative voltage beside a plateau."""

import numpy as np
import pytest
from brute_force import scanned_power
from planck import amperes
from random_devices import Dice
from scipy.constants import Stefan_Boltzmann
from scipy.optimize import brentq, minimize_scalar

import pvsystem as pv


@pytest.mark.parametrize(
    ("gap", "level", "kelvin"), [(3.258, 2.266, 756), (2.38, 0.49, 631), (1.46, 1.13, 358)]
)
def test_an_intermediate_band_radiates_at_the_peak_of_a_separate_integration(gap, level, kelvin):
    small, large = sorted((level, gap - level))

    def net(low, high, mu):
        return amperes(low, high, 150) - amperes(low, high, kelvin, mu)

    def power(volts):
        def imbalance(mu):
            return net(small, large, mu) - net(large, gap, volts - mu)

        mu = brentq(imbalance, volts - large + 0.05, 0.1)
        return volts * (net(gap, np.inf, volts) + net(small, large, mu))

    cell = pv.IntermediateBandCell(f"{gap} eV", f"{level} eV", f"{kelvin} K")
    found = pv.Device(pv.Sky("150 K") >> cell, ambient="200 K").solve()
    best = -minimize_scalar(lambda volts: -power(volts), bounds=(-0.4, -0.001)).fun
    assert found.power.m == pytest.approx(best, rel=1e-5, abs=0)


def coupled_string():
    cells = [pv.Cell(f"{gap} eV", "540.79 K", back_index=3.36) for gap in (2.824, 0.77, 0.139)]
    return pv.Device(pv.Sky("25.5 K") >> cells[0] >> cells[1] >> cells[2], series=[cells])


def strips_in_parallel():
    top = pv.Cell("2.27 eV", "519 K")
    dull = pv.Cell("0.506 eV", "519 K", ere=0.0048, coupling=False)
    third = pv.Cell("0.384 eV", "519 K")
    last = pv.Cell("0.315 eV", "519 K", shunt_resistance="0.88 ohm m^2")
    window = pv.Filter(pv.Band("0.466 eV", "1.195 eV", 0.535), 0.908)
    circuit = pv.Parallel(pv.Parallel(pv.Series(top, dull), third), pv.Strips(last, 0.562))
    return pv.Device(pv.Sky("122 K") >> window >> top >> dull >> third >> last, circuits=[circuit])


def hot_carriers():
    cell = pv.HotCarrierCell("0.1117 eV", "1.087 eV", "2.245e-4 W/m^2/K")
    return pv.Device(pv.Sky("10.3 K") >> cell, ambient="276.2 K")


def unlike_branches():
    cold, mild = pv.Cell("0.56021 eV", "249.121 K"), pv.Cell("0.511707 eV")
    warm = pv.Cell("0.309241 eV", "349.049 K", bifacial=True, series_resistance="7.427 ohm cm^2")
    circuit = pv.Parallel(pv.Series(pv.Strips(cold, 0.7925), pv.Strips(mild, 3.031)), warm)
    return pv.Device(pv.Sky("43.17 K") >> cold >> mild >> warm, circuits=[circuit])


def shunted_branch():
    top = pv.Cell("3.364 eV", "86.4 K", multiplicity=2, shunt_resistance="0.458 ohm m^2")
    middle = pv.Cell("0.1914 eV", "86.4 K", multiplicity=3, absorptance=0.69, coupling=False)
    last = pv.Cell("0.1558 eV", "86.4 K")
    circuit = pv.Parallel(pv.Series(top, middle), last)
    return pv.Device(pv.Sky("23.8 K") >> top >> middle >> last, circuits=[circuit])


def cooled_emitter():
    front, back = pv.Band("0.713 eV", outside=0.0976), pv.Band("0.142 eV", inside=0.946)
    body = pv.AbsorberEmitter(front, back, area_ratio=21.2)
    return pv.Device(pv.Sky("20 K") >> body >> pv.Cell("0.142 eV") >> pv.Mirror())


def all_but_dark():
    cell = pv.Cell("0.587 eV", "70.6 K")
    return pv.Device(pv.Sky("4.6 K") >> pv.AngularSelectiveSurface("1.4 deg") >> cell)


@pytest.mark.parametrize(
    "make",
    [
        coupled_string,
        strips_in_parallel,
        hot_carriers,
        unlike_branches,
        shunted_branch,
        cooled_emitter,
        all_but_dark,
    ],
)
def test_no_voltage_gives_more_than_the_maximum(make):
    device = make()
    scanned = device.solve(pv.quantity(-np.geomspace(0.002, 1, 40), "V")).power.m.max()
    assert 0 < scanned <= device.solve().power.m < 1.02 * scanned


def cooled_diode():
    radiator = pv.Absorber(pv.Band("0.6931 eV", outside=0.000713))
    diode = pv.Cell("0.151207 eV", "free", ere=8.29e-6, name="diode")
    cell = pv.Cell("0.151207 eV", multiplicity=2, absorptance=0.7206, name="cell")
    wires = pv.Sky("71.42 K") >> radiator, radiator.heat >> diode.heat, diode.front >> cell
    return pv.Device(*wires, ambient="263.19 K")


def test_a_diode_that_a_dark_cell_leaves_cold_has_the_higher_of_two_peaks():
    device, volts = cooled_diode(), -np.linspace(0.005, 0.2, 40)
    scanned = device.solve({"diode": "short", "cell": pv.quantity(volts, "V")}).power.m
    assert scanned[0] > 0 > scanned[5] and scanned.argmax() > 5
    assert device.solve().power.m == pytest.approx(scanned.max(), rel=2e-3)


def cold_receiver():
    window = pv.Filter(pv.Band("0.135 eV", outside=0.105), 0.99974)
    radiator = pv.Absorber(pv.Band("3.2 eV", outside=0.13))
    diode = pv.Cell("2.6 eV", "free", ere=1.6e-5, name="diode")
    lamp = pv.Cell("2.6 eV", name="lamp")
    shifter = pv.DownConverter("0.268 eV", 5, reciprocal=True, backscatter=0.75)
    cooling = pv.Sky("7.7 K") >> window >> shifter >> radiator
    return pv.Device(cooling, radiator.heat >> diode.heat, diode.front >> lamp)


def test_a_lamp_gives_work_through_a_diode_that_the_sky_keeps_cold():
    device = cold_receiver()
    scanned = device.solve({"lamp": pv.quantity(np.linspace(2.1, 2.2, 21), "V")}).power.m.max()
    assert 0.01 < scanned <= device.solve().power.m < 1.02 * scanned


def test_a_reservoir_too_cold_to_emit_does_not_stop_the_climb():
    body = pv.AbsorberEmitter(pv.Band("0.19 eV", outside=0.19), 0.2, area_ratio=21)
    shifter = pv.DownConverter("2.79 eV", 4, reciprocal=True)
    device = pv.Device(
        pv.Sky("17 K") >> shifter >> body >> pv.Cell("1.84 eV", "973 K") >> pv.Mirror()
    )
    scanned = device.solve(pv.quantity(-np.geomspace(0.01, 0.5, 80), "V")).power.m.max()
    assert 0 < scanned <= device.solve().power.m < 1.002 * scanned


def test_an_idle_load_on_cells_that_no_light_reaches_names_that_cause():
    sky, load = pv.Sky("12 K"), pv.Electrolyser("0.34 V")
    top, bottom = (pv.Cell(f"{gap} eV", "716 K") for gap in (1.56, 1.54))
    with pytest.warns(pv.DataWarning, match="whose load is idle, .* practically no light"):
        assert pv.Device(sky >> top, circuits=[pv.Series(top, load=load)]).solve().power.m == 0
    with pytest.raises(pv.ConvergenceError, match="practically no light reaches it"):
        pv.Device(sky >> top >> bottom, circuits=[pv.Parallel(top, bottom, load=load)]).solve()


def test_an_engine_on_a_very_cold_radiator_gives_carnots_work_and_no_violation():
    kelvin = np.geomspace(1e-5, 1, 40)
    radiator = pv.Absorber(temperature=pv.quantity(kelvin, "K"))
    found = pv.Device(pv.Sky("1e-6 K") >> radiator >> pv.HeatEngine()).solve()
    carnot = Stefan_Boltzmann * (kelvin**4 - 1e-24) * (300 / kelvin - 1)
    assert found.power.m == pytest.approx(carnot, rel=1e-6, abs=0)


class Night(Dice):
    """Draws cells that all have one high temperature, under a cold sky."""

    def source(self):
        self.warm = self.kelvin(320, 1000)
        return pv.Sky(self.kelvin(3, 200))

    def temperature(self):
        return self.warm


@pytest.mark.parametrize("kind", ["intermediate_band", "stack", "network"])
@pytest.mark.parametrize("seed", range(8))
def test_random_devices_at_night(kind, seed):
    result = Night(seed).design(kind).device().solve()
    assert scanned_power(result, seed) <= result.power.m * (1 + 1e-5) + 1e-20
