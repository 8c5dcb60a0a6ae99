"""The circulator, and the stacks on either side of reciprocity with their limits."""

import numpy as np
import pytest
from planck import SUN, amperes, bose, maximum, watts
from scipy.constants import e, k
from scipy.integrate import quad

import pvsystem as pv

INF = np.inf


@pytest.mark.parametrize(("start", "end"), [("front", "side"), ("side", "back"), ("back", "front")])
def test_a_circulator_passes_light_to_the_next_port_alone(start, end):
    turn = pv.Circulator(0.8)
    result = pv.Device(pv.Sun("AM0") >> turn.port(start)).solve()
    leaving = {port: result.flow(turn.port(port)).power.m for port in turn.ports}
    assert leaving == pytest.approx(
        dict.fromkeys(turn.ports, 0) | {end: 0.8 * result.input_power.m}, abs=1e-9
    )
    assert result[turn].heat.m == pytest.approx(0.2 * result.input_power.m)


def test_a_lossless_circulator_makes_no_entropy_and_a_single_cell_gains_nothing():
    turn, cell = pv.Circulator(), pv.Cell("1.3 eV")
    result = pv.Device(pv.Sun("AM1.5G") >> turn, turn.side >> cell).solve()
    assert abs(result[turn].entropy_generation.m) < 1e-12
    assert result.power.m == pytest.approx(pv.Device(pv.Sun("AM1.5G") >> cell).solve().power.m)


def test_a_lossy_circulator_cannot_drive_heat_between_bodies_at_its_own_temperature():
    turn, body = pv.Circulator(pv.Band("0.1 eV", inside=0.6, outside=0.2)), pv.Absorber()
    result = pv.Device(pv.HotBody("500 K") >> turn, turn.side >> body, ambient="500 K").solve()
    assert result[body].temperature.m == pytest.approx(500, rel=1e-10)


def test_each_cell_gets_all_the_glow_of_the_one_before_and_none_from_behind():
    stack = pv.NonReciprocalStack(["1.8 eV", "1.2 eV", "0.7 eV"], series=False, name="s")
    volts = {"s.cell_1": "1.6 V", "s.cell_2": "1.05 V", "s.cell_3": "0.6 V"}
    result = pv.Device(pv.Sun("6000 K") >> pv.Concentrator("max") >> stack).solve(volts)
    before, top = 0.0, INF
    for name, gap, mu in zip(volts, (1.8, 1.2, 0.7), (1.6, 1.05, 0.6), strict=True):
        glow = amperes(gap, INF, 300, mu)
        expected = SUN * (amperes(gap, top, 6000) + before - glow)
        assert result[name].current.m == pytest.approx(expected, rel=1e-7)
        before, top = glow, gap
    assert result.flow(stack.front).power.m == pytest.approx(0, abs=1e-9)
    unused = watts(0, 0.7, 6000) + watts(0.7, INF, 300, 0.6) - watts(0, INF, 300)
    assert result.flow(stack.back).power.m == pytest.approx(SUN * unused, rel=1e-7)


def test_many_non_reciprocal_cells_pass_the_reciprocal_limit_and_stay_below_landsbergs():
    def efficiency(count):
        gaps = pv.quantity(np.linspace(4, 0.05, count), "eV")
        stack = pv.NonReciprocalStack(gaps, series=False)
        return pv.Device(pv.Sun("6000 K") >> pv.Concentrator("max") >> stack).solve().efficiency

    ten, thirty, limit = efficiency(10), efficiency(30), pv.limits.landsberg()
    assert ten < pv.limits.infinite_stack() < thirty < limit
    assert limit - thirty < (limit - ten) / 2


def test_a_non_reciprocal_stack_is_in_series_and_passes_parameters_on():
    stack = pv.NonReciprocalStack(["1.7 eV", "1.1 eV"], ere=[1, 0.01], name="s")
    result = pv.Device(pv.Sun("AM1.5G") >> stack).solve("open")
    assert result["s.cell_1"].current.m == pytest.approx(result["s.cell_2"].current.m)
    drop = -np.diff(result["s.cell_1"].voltage.m)
    assert drop == pytest.approx(k * 300 / e * np.log(100), abs=1e-5)
    assert result[stack].voltage.m == pytest.approx(
        result["s.cell_1"].voltage.m + result["s.cell_2"].voltage.m
    )


@pytest.mark.parametrize(
    ("cells", "options", "words"),
    [
        ([], {}, "NonReciprocalStack takes a list of gaps"),
        (["1 eV"], {"series": "no"}, "series must be True or False"),
        (["1 eV"], {"index": 3}, "takes no index"),
        (["1 eV"], {"coupling": False}, "takes no coupling"),
        (["1 eV"], {"bifacial": True}, "takes no bifacial"),
        ([pv.Cell("1 eV")], {"ere": 0.1}, "ready-made cells"),
    ],
)
def test_a_bad_non_reciprocal_stack_is_refused(cells, options, words):
    with pytest.raises(pv.InputError, match=words):
        pv.NonReciprocalStack(cells, **options)


@pytest.mark.parametrize(
    ("hot", "cold", "theta"), [(6000, 300, 1), (6000, 300, SUN), (1500, 400, 0.3), (310, 300, 1)]
)
def test_the_infinite_stack_against_quadrature(hot, cold, theta):
    def one_colour(energy):
        light = theta * bose(energy, hot) + (1 - theta) * bose(energy, cold)
        return maximum(lambda v: v * (light - bose(energy, cold, v)), energy)[1]

    kT = k * hot / e
    power = quad(lambda x: x**2 * one_colour(x), 1e-4 * kT, 30 * kT, epsabs=0, epsrel=1e-7)[0]
    found = pv.limits.infinite_stack(f"{hot} K", f"{cold} K", theta)
    assert found == pytest.approx(15 * power / (theta * (np.pi * kT) ** 4), rel=1e-6)


def test_the_infinite_stack_meets_de_vos_and_its_limiting_cases():
    assert round(100 * pv.limits.infinite_stack(), 1) == 86.8
    assert round(100 * pv.limits.infinite_stack(theta_sun=SUN)) == 68
    assert pv.limits.infinite_stack("300 K", "300 K") == 0
    assert pv.limits.infinite_stack("6000 K", "1 mK") == pytest.approx(1, abs=1e-5)
    hot = pv.quantity([[400.0], [2000.0], [6000.0]], "K")
    found = pv.limits.infinite_stack(hot, theta_sun=[0.01, 1])
    assert np.all(found > pv.limits.solar_thermal(hot, theta_sun=[0.01, 1]))
    assert np.all(found < pv.limits.landsberg(hot))
    with pytest.raises(pv.InputError, match="theta_sun"):
        pv.limits.infinite_stack(theta_sun=2)


@pytest.mark.parametrize(
    "changes", [{"n.series": False}, {"n.ere": 0.1}, {"n.circulator_1.transmittance": 0.9}]
)
def test_a_changed_non_reciprocal_stack_comes_back_from_a_file(changes, tmp_path):
    device = pv.Device(pv.Sun("6000 K") >> pv.NonReciprocalStack(["2 eV", "1.2 eV"], name="n"))
    changed = device.evolve(changes)
    pv.save(changed, tmp_path / "stack.toml")
    efficiency = changed.solve().efficiency
    assert abs(efficiency - device.solve().efficiency) > 1e-3
    assert pv.load(tmp_path / "stack.toml").solve().efficiency == efficiency
