"""Circuits and loads, against scalar integration."""

import numpy as np
import pytest
from planck import maximum
from scalar_cells import current, voltage
from scipy.constants import e, k
from scipy.optimize import brentq

import pvsystem as pv

SUN, GLOBAL = pv.Sun("6000 K"), pv.Sun("AM1.5G")


def tandem(top, count):
    stack = pv.Stack([top, "1.12 eV"], series=False, coupling=False)
    circuit = pv.Parallel("stack.cell_1", pv.Strips("stack.cell_2", count))
    return pv.Device(GLOBAL >> stack, circuits=[circuit])


def driving(load, gap, sun=SUN):
    cell = pv.Cell(gap)
    return pv.Device(sun >> cell, circuits=[pv.Series(cell, load=load)])


def uncoupled(series):
    return pv.Device(GLOBAL >> pv.Stack(["1.73 eV", "1.12 eV"], series=series, coupling=False))


SLOW = pv.Electrolyser(exchange_current="1 A/m^2", resistance="2 ohm cm^2")


@pytest.mark.parametrize(
    ("device", "percent"),
    [
        (uncoupled(series=True), 45.042),
        (uncoupled(series=False), 45.053),
        (tandem("1.8 eV", 2), 44.188),
        (tandem("1.73 eV", [1.5, 1]), np.array([41.947, 33.389])),
        (driving(pv.Electrolyser(), "1.59 eV", GLOBAL), 30.576),
        (driving(SLOW, "1.9 eV", GLOBAL), 19.910),
    ],
)
def test_the_figures_of_a_separate_integration(device, percent):
    assert 100 * device.solve().efficiency == pytest.approx(percent, abs=0.01)


GAPS = {"a": (2.0, np.inf), "b": (1.4, 2.0), "c": (0.8, 1.4)}


def three(circuit):
    a, b, c = (pv.Cell(f"{gap} eV", coupling=False, name=n) for n, (gap, _) in GAPS.items())
    return pv.Device(SUN >> a >> b >> c, circuits=[circuit])


def amps(name, volts):
    return current(GAPS[name][0], volts, top=GAPS[name][1])


def top_beside_a_string(volts):
    share = brentq(lambda v: amps("b", v) - amps("c", volts - v), volts - 0.79, 1.39, xtol=1e-12)
    return amps("a", volts) + amps("b", share)


def top_before_a_fork(volts):
    def fork(v):
        return amps("b", v) + amps("c", v / 2) / 2

    return fork(brentq(lambda v: amps("a", volts - v) - fork(v), volts - 1.99, 1.39, xtol=1e-12))


@pytest.mark.parametrize(
    ("circuit", "expected", "volts"),
    [
        (pv.Parallel("a", pv.Series("b", "c")), top_beside_a_string, 1.62),
        (pv.Series("a", pv.Parallel("b", pv.Strips("c", 2))), top_before_a_fork, 2.75),
    ],
)
def test_a_nested_circuit_at_a_voltage_at_a_current_and_on_its_curve(circuit, expected, volts):
    device, amperes = three(circuit), expected(volts)
    assert device.solve(f"{volts} V")[circuit].current.m == pytest.approx(amperes, 1e-7)
    assert device.solve(current=f"{amperes} A")[circuit].voltage.m == pytest.approx(volts, 1e-7)
    curve, best = device.iv(circuit, points=12), device.solve()[circuit]
    assert curve.current.m[-3] == pytest.approx(expected(curve.voltage.m[-3]), 1e-7)
    assert expected(curve.open_circuit_voltage.m) == pytest.approx(0, abs=1e-4)
    assert curve.maximum_power.m == pytest.approx(best.power.m)
    near = [v * expected(v) for v in best.voltage.m + np.array([-1e-3, 0, 1e-3])]
    assert max(near) == near[1] == pytest.approx(best.power.m, 1e-7)


def test_strips_trade_current_for_voltage_and_other_cells_keep_their_own_loads():
    circuit = pv.Strips("b", [1, 2.5])
    result = three(circuit).solve()
    volts, power = maximum(lambda v: v * amps("b", v), 1.2)
    assert [c.name for c in result.circuits] == ["a", "n × b", "c"]
    assert result[circuit].voltage.m == pytest.approx([volts, 2.5 * volts], 1e-5)
    assert result[circuit].power.m == pytest.approx([power, power], 1e-8)
    assert result["b"].voltage.m == pytest.approx([volts, volts], 1e-5)


def test_each_circuit_takes_its_own_setting():
    string = pv.Series("a", "b")
    result = three(string).solve({"c": "0.3 V"}, current={string: pv.quantity([50, 100], "A")})
    expected = [voltage(2.0, i) + voltage(1.4, i, 2.0) for i in (50, 100)]
    assert result[string].voltage.m == pytest.approx(expected, 1e-8)
    assert result["c"].current.m == pytest.approx([amps("c", 0.3)] * 2, 1e-8)


@pytest.mark.parametrize("exchange", [1e-6, 1e-9, 1e-12])
def test_a_load_that_barely_starts_draws_what_its_law_gives_at_open_circuit(exchange):
    chain = pv.Sun("6000 K") >> pv.Concentrator(1000) >> (cell := pv.Cell("1.4 eV"))
    volts = pv.Device(chain).solve("open")[cell].voltage.m
    load = pv.Electrolyser(f"{volts - 0.001} V", f"{exchange} A/m^2")
    found = pv.Device(chain, circuits=[pv.Series(cell, load=load)]).solve()[load]
    kT = 300 * 8.617333262e-5
    assert found.current.m == pytest.approx(2 * exchange * np.sinh(0.0005 / kT), 1e-4, 0)


def test_rounding_keeps_no_load_from_starting():
    sun, gaps = pv.Sun(pv.Spectrum.blackbody("3200 K") * 1e-13), np.linspace(0.95, 1.05, 50)

    def running(gap):
        cell = pv.Cell(pv.quantity(gap, "eV"), "111 K")
        circuit = pv.Series(cell, load=pv.Electrolyser("0.5 V", resistance="1 ohm cm^2"))
        device = pv.Device(sun >> cell, circuits=[circuit], ambient="362 K")
        return device.solve()["electrolyser"].running

    assert all(running(gaps)) and all(map(running, gaps))


def test_each_parameter_of_an_electrolyser_has_its_effect():
    stored, exchange, ohms = np.array([[1.23, 1.4, 1.23, 1.23], [1, 1, 0.1, 1], [0, 0, 0, 1e-3]])
    given = zip((stored, exchange, ohms), ("V", "A/m^2", "ohm m^2"), strict=True)
    load = pv.Electrolyser(*(pv.quantity(*pair) for pair in given))
    result = driving(load, "1.9 eV").solve()[load]

    def surplus(j, n):
        needed = stored[n] + 600 * k / e * np.arcsinh(j / 2 / exchange[n]) + j * ohms[n]
        return current(1.9, min(needed, 1.89)) - j

    expected = np.array([brentq(surplus, 0, 500, (n,)) for n in range(4)])
    assert result.current.m == pytest.approx(expected, 1e-7)
    assert result.power.m == pytest.approx(stored * expected, 1e-7)
    assert result.heat.m == pytest.approx(result.overpotential.m * expected, 1e-7)
    assert result.entropy_generation.m == pytest.approx(result.heat.m / 300)


@pytest.mark.parametrize("exchange", [1e-3, 1e-6])
def test_slow_electrodes_hold_a_cell_near_open_circuit(exchange):
    def surplus(volts):
        return current(1.9, volts) - 2 * exchange * np.sinh((volts - 1.23) * e / (600 * k))

    load = pv.Electrolyser(exchange_current=f"{exchange} A/m^2")
    found = driving(load, "1.9 eV").solve()[load].voltage.m
    assert found == pytest.approx(brentq(surplus, 1.3, 1.8), abs=1e-7)


def test_a_load_goes_by_the_area_of_the_source():
    cell = pv.Cell("1.9 eV")
    chain = pv.Sun("6000 K") >> pv.Concentrator(10) >> cell
    load = pv.Electrolyser(resistance="2 ohm cm^2")
    result = pv.Device(chain, circuits=[pv.Series(cell, load=load)]).solve()[load]
    assert result.overpotential.m == pytest.approx(2e-4 * result.current.m)


def test_a_cell_too_weak_makes_nothing_and_says_so():
    result = driving(pv.Electrolyser(), pv.quantity([1.1, 1.7], "eV")).solve()
    assert list(result["electrolyser"].running) == [False, True]
    assert result.power.m[0] == 0
    assert "makes nothing" not in str(result)
    reached = f"it needs 1.23 V, and cell reaches only {voltage(1.1, 0):.4g} V"
    assert f"electrolyser makes nothing: {reached}" in str(driving(SLOW, "1.1 eV").solve())


def test_in_a_large_batch_no_rounding_passes_for_a_current():
    device = driving(pv.Electrolyser(), pv.quantity(np.linspace(0.8, 1.4, 100), "eV"))
    assert not device.solve()["electrolyser"].running.any()
    assert not device.solve("open")["cell"].current.m.any()


def test_a_setting_takes_the_place_of_a_load_whose_curve_iv_gives():
    device = driving(SLOW, pv.quantity([1.8, 1.9], "eV"))
    result, curve = device.solve("1 V"), device.iv(points=9)
    assert result.power.m == pytest.approx([current(1.8, 1), current(1.9, 1)])
    assert "a set voltage or current has taken its place" in str(result)
    j = curve.load_current.m
    assert curve.load_voltage.m == pytest.approx(1.23 + 600 * k / e * np.arcsinh(j / 2) + 2e-4 * j)
    assert (j[-1] > curve.short_circuit_current.m).all()


@pv.component
class Motor(pv.Load):
    ohms: float = pv.parameter(above=0)

    def voltage_at(self, current, state):
        return self.ohms * current


def test_a_subclassed_load_works_where_its_line_crosses_the_curve():
    ohms = [1e-3, 3e-3, 1]
    volts = np.array([brentq(lambda v, r=r: current(1.3, v) - v / r, 0, 1.2) for r in ohms])
    assert driving(Motor(ohms), "1.3 eV").solve().power.m == pytest.approx(volts**2 / ohms, 1e-7)


def test_the_table_gives_a_circuits_terminals():
    result = driving(SLOW, "1.9 eV").solve()
    ((_, volts, amperes, power),) = result.circuits
    figures = f"{volts.m:.4f} V, {amperes.m:.5g} A"
    assert f"circuit  cell for electrolyser: {figures}, {power.m:.5g} W" in str(result)
    assert str(result).count(figures) == 3


def test_sweeps_and_searches_reach_circuits_and_loads():
    def build(count, stored):
        return three(pv.Parallel("a", pv.Strips("b", count), load=pv.Electrolyser(stored)))

    swept = pv.sweep(build, count=[1, 1.5, 2], stored=["1 V", "1.5 V"])
    expected = [[amps("a", v) + amps("b", v / n) / n for v in (1, 1.5)] for n in (1.5, 2)]
    for name in ("circuit 1", "electrolyser"):
        assert swept[name].current.m[1:] == pytest.approx(np.array(expected), 1e-7)
        assert swept[name].power.m[0, 1] == 0
    best = pv.optimize(lambda count: tandem("1.73 eV", count), count=(1, 3))
    assert best.result.efficiency == pytest.approx(uncoupled(False).solve().efficiency, 1e-6)


def test_an_assemblys_circuit_joins_the_one_outside():
    b, c = pv.Cell("1.4 eV", coupling=False), pv.Cell("0.8 eV")
    fork = [pv.Parallel(b, pv.Strips(c, 2))]
    top, rest = (
        pv.Cell("2 eV", coupling=False),
        pv.Assembly(b >> c, ports={"front": b.front}, circuits=fork),
    )
    result = pv.Device(SUN >> top >> rest, circuits=[pv.Series(top, rest)]).solve("2.75 V")
    assert result.circuits[0].current.m == pytest.approx(top_before_a_fork(2.75), 1e-7)
    assert result[rest].voltage.m == pytest.approx(result[b].voltage.m)
    assert result[rest].current.m == pytest.approx(result[top].current.m)


def test_an_assemblys_terminal_counts_its_strips():
    top, bottom = pv.Cell("1.7 eV"), pv.Cell("0.7 eV")
    string = [pv.Series(top, pv.Strips(bottom, 2))]
    module = pv.Assembly(top >> bottom, ports={"front": top.front}, circuits=string)
    for outer, volts in (([], 1.5), ([pv.Strips(module, 3)], 0.5)):
        result = pv.Device(SUN >> module, circuits=outer).solve("1.5 V")
        assert result[module].voltage.m == pytest.approx(volts)
        assert result[module].current.m == pytest.approx(result.power.m / volts)


def test_a_warm_parallel_circuit_has_a_whole_curve():
    top, bottom = pv.Cell("1.75 eV", ere=0.01), pv.Cell("1.12 eV")
    paths = top.heat >> bottom.heat >> pv.Conductor("20 W/K")
    circuit = pv.Parallel(top, pv.Strips(bottom, 2))
    curve = pv.Device(GLOBAL >> top >> bottom, paths, circuits=[circuit]).iv()
    assert (curve.voltage * curve.current).m.max() == pytest.approx(curve.maximum_power.m, 1e-3)


@pytest.mark.parametrize(
    ("circuits", "words"),
    [
        (lambda: [pv.Series("a", "b"), pv.Parallel("b", "c")], "b is in two circuits"),
        (lambda: [pv.Parallel("a", pv.Series("a", "b"))], "lists a twice"),
        (lambda: [pv.Parallel("a", pv.Series())], "a short across its circuit"),
        (lambda: [pv.Series("a", load=SLOW), pv.Series("b", load=SLOW)], "electrolyser is in two"),
        (lambda: [pv.Series("a", SLOW)], "is a load: give it as Series"),
        (lambda: [pv.Series("a", pv.Series("b", load=SLOW))], "move its load to the outermost"),
        (lambda: [pv.Series("a", load=pv.Electrolyser)], "load must be a Load"),
        (lambda: [pv.Series("a", "sun")], "sun is in a circuit, but has no electrical terminal"),
        (lambda: [pv.Series("a", "d")], "no component is called 'd'"),
        (lambda: [pv.Strips("a", 0)], "Strips count must be above 0"),
        (lambda: pv.Series("a", "b"), "circuits takes a list"),
    ],
)
def test_a_circuit_that_cannot_be_is_refused(circuits, words):
    a, b, c = (pv.Cell(f"{gap} eV", name=name) for name, (gap, _) in GAPS.items())
    with pytest.raises(pv.InputError, match=words):
        pv.Device(SUN >> a >> b >> c, circuits=circuits())


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ({"voltage": "1.9 V"}, "voltage must be below 1.8 V"),
        ({"current": "1000 A"}, "cannot carry 1000 A: it gives 317.2"),
        ({"current": 3}, "needs a unit"),
        ({"current": "1 A", "voltage": "1 V"}, "give each circuit one setting"),
    ],
)
def test_a_setting_that_cannot_be_met_is_refused(setting, words):
    with pytest.raises(pv.InputError, match=words):
        tandem("1.8 eV", 2).solve(**setting)
