"""A hot-carrier cell in one band of light, whose power hardly depends on its temperature."""

from contextlib import suppress

import numpy as np
import pytest
from random_devices import Dice
from scipy.constants import c, e, h, k
from scipy.optimize import brentq

import pvsystem as pv

pytestmark = pytest.mark.filterwarnings("error::pvsystem.DataWarning")

RIDGE = "temperature of cell is not settled.* infinite one. Solve at a range of voltages"


def window(low, high):
    edges = f"{low} eV", f"{high} eV"
    return pv.Filter(pv.Band(*edges), pv.Band(*edges, inside=0, outside=1))


def hot_cell(low, high, strength, exponent):
    """Its light is `strength` W/m²/eV at the `low` edge, and goes as a power of the energy."""
    energy = np.linspace(low, high, 600)
    light = pv.Quantity(strength * (energy / low) ** exponent, "W/m^2/eV")
    sun = pv.Sun(pv.Spectrum(pv.Quantity(energy, "eV"), light), half_angle="90 deg")
    return pv.Device(sun >> window(low, high) >> pv.Cell(f"{low} eV", "free") >> pv.HeatEngine())


def best(low, high, strength, exponent):
    """The most power and its temperature, by quadrature.

    Each photon that is kept gives the work E − kT₀ y, where y = (E − μ)/kT is linear in E.
    """
    nodes, weights = np.polynomial.legendre.leggauss(40)
    above, ambient = (high - low) * (nodes + 1) / 2, k * 300 / e
    energy = low + above
    modes = 2 * np.pi * e**4 / (h**3 * c**2) * energy**2
    arriving, widths = strength * (energy / low) ** exponent / energy, weights * (high - low) / 2

    def work_and_slope(edge, coldness):
        y = edge + coldness * above
        n, worth = 1 / np.expm1(y), energy - ambient * y
        kept = arriving - modes * n
        return widths * kept * worth, widths * (modes * n * (1 + n) * worth - kept * ambient)

    def on_the_ridge(coldness):
        edge = brentq(lambda y: work_and_slope(y, coldness)[1].sum(), 0.01, 99, xtol=1e-14)
        work, slope = work_and_slope(edge, coldness)
        return work.sum(), slope @ above

    if on_the_ridge(0)[1] <= 0:
        return on_the_ridge(0)[0], np.inf
    coldness = brentq(lambda b: on_the_ridge(b)[1], 0, 10)
    return on_the_ridge(coldness)[0], e / k / coldness


@pytest.mark.parametrize("light", [(1, 2, 100, 3), (2.1, 2.15, 1000, 1), (1, 1.2, 0.1, 5)])
def test_the_ridge_is_followed_to_its_top(light):
    found, (power, kelvin) = hot_cell(*light).solve(), best(*light)
    assert found.power.m == pytest.approx(power, rel=1e-5)
    assert found["cell"].temperature.m == pytest.approx(kelvin, rel=2e-3)


def test_a_top_that_only_the_second_climb_reaches_is_right_or_doubted():
    light = 2.7, 2.72, 10, 3
    with suppress(pv.DataWarning):  # which rounding decides, in about one case of a hundred
        found = hot_cell(*light).solve()
        assert found["cell"].temperature.m == pytest.approx(best(*light)[1], rel=3e-3)


@pytest.mark.parametrize("light", [(1, 1.2, 1e4, 5), (2, 2.002, 10, 6), (2, 4, 100, 6)])
def test_one_that_rises_for_ever_is_named_and_its_cure_works(light):
    power, kelvin = best(*light)
    assert kelvin == np.inf
    with pytest.warns(pv.DataWarning, match=RIDGE):
        assert hot_cell(*light).solve().power.m == pytest.approx(power, rel=1e-4)
    swept = hot_cell(*light).solve(pv.Quantity([0, -3, -20], "V")).power.m
    assert swept[0] < swept[1] < swept[2] < power * (1 + 1e-5)


def test_a_very_hot_cell_is_doubted_even_at_a_peak():
    with pytest.warns(pv.DataWarning, match=RIDGE):
        found = hot_cell(2, 4, 100, 4).solve()
    assert found["cell"].temperature.m == pytest.approx(best(2, 4, 100, 4)[1], rel=0.02)


def test_in_a_batch_the_point_is_named():
    device = hot_cell(1, 1.2, 1e4, 5).evolve({"heat_engine.fraction": [0.5, 1]})
    with pytest.warns(pv.DataWarning, match=r"not settled at index \(1,\)"):
        device.solve()


def test_so_is_the_ridge_of_a_cell_that_multiplies_carriers():
    with pytest.warns(pv.DataWarning, match=RIDGE):
        Dice(200012).design("free_cell").device().solve()


def heater():
    """In reverse its non-radiative current heats it as T², and its glow cools it only as T."""
    return pv.Sun("6000 K") >> window(1, 1.05) >> pv.Cell("1 eV", "free", ere=0.01)


def test_an_engine_makes_no_work_of_a_runaway():
    volts = pv.Quantity(np.linspace(-0.1001, -0.1, 12), "V")
    device = pv.Device(heater() >> pv.HeatEngine())
    power = device.solve(volts).power.m
    assert (np.diff(power) > 0).all() and 0 < power[0] < power[-1] < device.solve().power.m


def test_trapped_light_leaves_no_rounding_in_the_audit():
    """Above the window, some 10³⁵ W go to and fro between the filter and the carriers."""
    lens, screen = pv.Concentrator([3, 30, 300]), window(1.6, 2.3)
    cone, cell = pv.AngularSelectiveSurface("40 deg"), pv.HotCarrierCell("1.6 eV", "1.7 eV")
    with pytest.warns(pv.DataWarning, match="even an infinite one"):
        found = pv.Device(pv.Sun("6000 K") >> lens >> cone >> screen >> cell).solve()
    assert (found[cell].light_in.m > 1e25).all()
    assert found[screen].entropy_generation.m == pytest.approx(0, abs=1e-12)
    # What comes in and what escapes hold none of that light.
    destroyed = (found.exergy.incoming - found.exergy.escaping - found.power).m
    assert found[cell].exergy_destroyed.m == pytest.approx(destroyed, rel=1e-9)
    assert found[cell].entropy_by_process["light"].m == pytest.approx(destroyed / 300, rel=1e-6)
