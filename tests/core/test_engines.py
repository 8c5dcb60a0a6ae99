"""Engines of a user's own, whose conversion is negative, zero or absent over some range."""

import numpy as np
import pytest
from planck import watts
from scalar_cells import absorbed, current, heat
from scipy.constants import Stefan_Boltzmann

import pvsystem as pv
from pvsystem.testing import check_component

SUN = pv.Sun("6000 K")


def engine(law):
    def conversion(self, state):
        return law(state.temperature, state.sink_temperature)

    members = {"ports": ("heat", "heat_out"), "engine": True, "conversion": conversion}
    return type("Engine", (pv.Component,), members)()


def pinched(hot, cold, fraction=0.7):
    """It needs 40 K before it makes any work."""
    return fraction * (1 - (cold + 40) / hot)


def clipped(hot, cold):
    return np.maximum(pinched(hot, cold), 0)


def window(hot, cold):
    """It works between 400 and 560 K alone, which is far from the ambient and from stagnation."""
    return 0.1 * np.maximum(1 - ((hot - 480) / 80) ** 2, 0)


def behind_an_absorber(law, temperature=None):
    return pv.Device(SUN >> pv.Absorber(pv.Band("0.6 eV"), temperature) >> engine(law))


@pytest.mark.parametrize(
    ("law", "low", "high"), [(pinched, 400, 800), (clipped, 400, 800), (window, 410, 550)]
)
def test_the_peak_is_found_beyond_a_range_with_no_work(law, low, high):
    def work(kelvin):
        return law(kelvin, 300) * (absorbed(0.6)[1] - watts(0.6, np.inf, kelvin))

    best = max(map(work, np.linspace(low, high, 400)))
    assert behind_an_absorber(law).solve().power.m == pytest.approx(best, rel=1e-4)


def test_a_peak_at_a_jump_is_refused_and_no_lower_one_given():
    with pytest.raises(pv.ConvergenceError, match=r"rises to at least.*no smooth peak"):
        behind_an_absorber(lambda hot, cold: pinched(hot, cold) * (hot < 500)).solve()


def cooled(conductance, *engines):
    cell = pv.Cell("1.4 eV", "free")
    wind = pv.Conductor(pv.quantity(conductance, "W/m^2/K"))
    return pv.Device(SUN >> cell >> wind, *(cell.heat >> engine for engine in engines)).solve()


def test_an_engine_that_would_stall_draws_nothing():
    result, without = cooled(40, engine(pinched)), cooled(40)
    assert result["engine"].heat_in.m == 0
    assert result.power.m == pytest.approx(without.power.m, rel=1e-9)


def test_a_poor_engine_cools_a_cell_only_as_far_as_it_would_stall():
    result = cooled(2, engine(lambda hot, cold: pinched(hot, cold, 0.05)))
    volts = result["cell"].voltage.m
    assert result["cell"].temperature.m == pytest.approx(340, abs=1e-3)
    assert result["engine"].heat_in.m == pytest.approx(heat(1.4, volts, 340) - 2 * 40, rel=1e-4)
    best = max(v * current(1.4, v, 340) for v in np.linspace(0.95, 1.1, 151))
    assert result.power.m == pytest.approx(best, rel=1e-4)


def test_it_stalls_as_far_above_a_free_sink():
    poor = engine(lambda hot, cold: pinched(hot, cold, 0.05))
    fin = pv.Conductor("20 W/m^2/K")
    result = pv.Device(SUN >> pv.Cell("1.4 eV", "free") >> poor >> fin).solve()
    across = result["cell"].temperature - result[fin].temperature
    assert across.m == pytest.approx(40, abs=1e-3)


@pytest.mark.parametrize("law", [pinched, clipped])
def test_on_a_held_body_it_neither_pumps_nor_runs_stalled(law):
    kelvin = np.array([250, 320, 600, 1500])  # too cold, stalled, running, and in need of heat
    result = behind_an_absorber(law, pv.quantity(kelvin, "K")).solve()
    surplus = absorbed(0.6)[1] - watts(0.6, np.inf, 600)
    assert result.power.m == pytest.approx([0, 0, pinched(600, 300) * surplus, 0], rel=1e-6)
    assert result["engine"].heat_in.m[[0, 3]] == pytest.approx(0)


@pytest.mark.parametrize("law", [pinched, clipped])
def test_such_laws_pass_the_check(law):
    check_component(engine(law), trials=6)


def test_a_cell_that_cools_itself_as_a_lamp_cannot_run_a_stalled_engine_backwards():
    result = cooled(2, engine(lambda hot, cold: -0.01 * np.expm1((cold + 60 - hot) / 30)))
    assert result["cell"].temperature.m == pytest.approx(360, abs=1e-3)


@pytest.mark.parametrize(
    ("members", "words"),
    [
        ({"engine": True}, "but no conversion"),
        ({"conversion": lambda self, state: 0.1}, "unless it has engine = True"),
    ],
)
def test_half_an_engine_is_a_slip(members, words):
    half = type("Half", (pv.Component,), {"ports": ("heat", "heat_out"), **members})()
    with pytest.warns(pv.ComponentWarning, match=words):
        pv.Device(SUN >> pv.Absorber() >> half).solve()
    with pytest.raises(AssertionError, match=words):
        check_component(half)


def carnot_times(factor):
    return engine(lambda hot, cold: factor * (1 - cold / hot))


def under_the_sky(engine, temperature):
    return pv.Device(pv.Sky("3 K") >> pv.Absorber(temperature=temperature) >> engine)


def radiated_work(kelvin):
    return Stefan_Boltzmann * (kelvin**4 - 3**4) * (300 / kelvin - 1)


@pytest.mark.parametrize("factor", [0.9, 1])
@pytest.mark.parametrize(("temperature", "kelvin"), [("100 K", 100), (None, 225)])
def test_it_makes_work_of_heat_that_flows_back_to_a_cold_body(factor, temperature, kelvin):
    found = under_the_sky(carnot_times(factor), temperature).solve()
    assert found.power.m == pytest.approx(factor * radiated_work(kelvin), rel=1e-6)


@pytest.mark.parametrize("factor", [1.0001, 1.01, 2])
@pytest.mark.parametrize(("temperature", "kelvin"), [("100 K", 100), (None, 225)])
def test_to_beat_carnot_on_a_cold_body_is_a_violation_and_no_stall(factor, temperature, kelvin):
    device = under_the_sky(carnot_times(factor), temperature)
    with pytest.raises(pv.SecondLawError, match="engine"):
        device.solve()
    generated = device.solve(strict=False)["engine"].entropy_generation.m
    assert generated == pytest.approx((1 - factor) * radiated_work(kelvin) / 300, rel=1e-5)


@pytest.mark.parametrize("kelvin", [1e-4, 0.01, 1])
def test_the_audit_is_as_keen_on_a_very_cold_body(kelvin):
    radiator = pv.Absorber(temperature=f"{kelvin} K")
    with pytest.raises(pv.SecondLawError, match="engine"):
        pv.Device(pv.Sky("1e-6 K") >> radiator >> carnot_times(1.0001)).solve()


@pytest.mark.parametrize("law", [pinched, clipped])
@pytest.mark.parametrize("temperature", ["100 K", None])
def test_one_that_needs_a_difference_makes_nothing_of_a_cold_body(law, temperature):
    assert under_the_sky(engine(law), temperature).solve().power.m == 0
