"""Warm cells under a cold sky, whose peak lies at a negative voltage beside a plateau."""

import numpy as np
import pytest
from brute_force import scanned_power
from planck import amperes
from random_devices import Dice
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


@pytest.mark.parametrize("make", [coupled_string, strips_in_parallel, hot_carriers])
def test_no_voltage_gives_more_than_the_maximum(make):
    device = make()
    scanned = device.solve(pv.quantity(-np.geomspace(0.002, 1, 40), "V")).power.m.max()
    assert 0 < scanned <= device.solve().power.m < 1.02 * scanned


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
