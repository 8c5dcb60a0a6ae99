"""A cell that its own current cools, so that its curve bends back, against scalar integration."""

import numpy as np
import pytest
from scalar_cells import current, heat
from scipy.optimize import brentq

import pvsystem as pv

GAP, ERE, WIND = 1.8, 1e-3, 2.5


def warm(wind=WIND, load=None):
    cell = pv.Cell(f"{GAP} eV", "free", ere=ERE)
    chain = pv.Sun("6000 K") >> cell >> pv.Conductor(pv.quantity(wind, "W/m^2/K"))
    return pv.Device(chain, circuits=[pv.Series(cell, load=load)])


def currents_at(volts):
    """Those of all steady states below 700 K, from the coolest on."""

    def surplus(kelvin):
        return heat(GAP, volts, kelvin, ere=ERE) - WIND * (kelvin - 300)

    kelvins = np.linspace(300, 700, 41)
    changes = np.flatnonzero(np.diff(np.sign([surplus(kelvin) for kelvin in kelvins])))
    roots = (brentq(surplus, *kelvins[n : n + 2], xtol=1e-10) for n in changes)
    return [current(GAP, volts, kelvin, ere=ERE) for kelvin in roots]


def test_a_load_that_the_open_cell_could_not_start_is_kept_running():
    volts = warm().solve("open")["cell"].voltage.m + np.array([-0.05, 0.01, 0.04, 0.2])
    result = warm(load=pv.Electrolyser(pv.quantity(volts, "V"))).solve()
    expected = [currents_at(v) for v in volts]
    assert [sum(amperes > 0 for amperes in found) for found in expected] == [1, 2, 2, 0]
    highest = [max([0, *found]) for found in expected]
    assert result["cell"].current.m == pytest.approx(highest, rel=1e-6, abs=1e-9)


def test_the_curve_goes_round_its_bend_and_through_its_peak():
    curve, best = warm().iv(points=9), warm().solve()
    volts, amperes = curve.voltage.m, curve.current.m
    assert best["cell"].voltage > curve.open_circuit_voltage
    assert (np.diff(amperes) < 0).all()
    assert (volts[0], volts[-1]) == (0, curve.open_circuit_voltage.m)
    assert (volts * amperes).max() == pytest.approx(best.power.m)
    assert curve.maximum_power.m == pytest.approx(best.power.m)
    for v, i in zip(volts[1:-1], amperes[1:-1], strict=True):
        assert any(i == pytest.approx(found, rel=1e-6) for found in currents_at(v))


@pytest.mark.parametrize("points", [2, 3, 4, 8])
def test_in_a_batch_only_the_curves_that_bend_back_are_followed_by_current(points):
    both = warm([WIND, 1000]).iv(points=points)
    for n, wind in enumerate([WIND, 1000]):
        alone = warm(wind).iv(points=points)
        assert both.voltage.m[:, n] == pytest.approx(alone.voltage.m)
        assert both.current.m[:, n] == pytest.approx(alone.current.m)
    assert alone.voltage.m == pytest.approx(np.linspace(0, alone.open_circuit_voltage.m, points))


def test_the_bend_is_drawn_in_its_order():
    curve = warm().iv(points=20)
    drawn = curve.plot().lines[-1].get_data()
    np.testing.assert_array_equal(drawn, [curve.voltage.m, curve.current.m])


def test_the_curve_under_an_engine_reaches_a_peak_far_beyond_its_open_circuit():
    cell = pv.Cell("1.42 eV", "free", ere=0.01)
    light = pv.Sun("AM1.5D") >> pv.Concentrator(100) >> cell
    device = pv.Device(light, cell.heat >> pv.Thermoelectric(2) >> pv.Conductor("50 W/K"))
    curve, best = device.iv(points=7), device.solve()[cell]
    assert best.voltage > 10 * curve.open_circuit_voltage
    assert curve.maximum_power.m == pytest.approx(best.power.m)
    assert curve.voltage.m[3] == pytest.approx(best.voltage.m)
