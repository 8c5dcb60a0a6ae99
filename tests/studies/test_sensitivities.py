"""Slopes, against closed forms and against devices built one by one."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
from random_devices import CONVERTERS, Dice

import pvsystem as pv
from pvsystem.constants import BOLTZMANN
from pvsystem.papers import boriskina

SUN = pv.Sun("6000 K")


def cell(gap="1.3 eV", sun=SUN, **options):
    return pv.Device(sun >> pv.Cell(gap, **options))


def difference(build, value, step):
    return (build(value + step).solve().efficiency - build(value - step).solve().efficiency) / (
        2 * step
    )


@pytest.mark.parametrize("ere", [1e-4, 1])
def test_the_open_circuit_voltage_goes_as_kt_ln_ere(ere):
    slopes = pv.sensitivities(cell(ere=ere), lambda r: r["cell"].voltage, voltage="open")
    assert slopes["cell.ere"].m_as("V") == pytest.approx(BOLTZMANN * 300 / ere, rel=1e-4)
    assert (slopes.sides("cell.ere")[1] is None) == (ere == 1)


@pytest.mark.parametrize("current", ["200 A", "20 mA/cm^2"])
def test_at_a_set_current_the_voltage_follows_the_diode_law(current):
    device = cell(series_resistance="1 ohm cm^2")
    slopes = pv.sensitivities(device, lambda r: r["cell"].voltage, current=current)
    assert slopes["cell.series_resistance"].m_as("A/m^2") == pytest.approx(-200, rel=1e-6)
    # A larger cell carries a set current at a lower density, but a set density as before.
    photocurrent = device.solve("short")["cell"].current.m
    thinning = BOLTZMANN * 300 * 200 / (photocurrent - 200) + 200 * 1e-4
    expected = thinning if current == "200 A" else 0
    assert slopes["sun.area"].m_as("V/m^2") == pytest.approx(expected, rel=1e-5, abs=1e-7)


@pytest.mark.parametrize("ratio", [1, 10_000])
def test_the_first_resistance_costs_the_square_of_the_current(ratio):
    lit = SUN >> pv.Concentrator(ratio)
    device = cell(sun=lit, series_resistance="0 ohm cm^2")
    slope = pv.sensitivities(device, lambda r: r.power)["cell.series_resistance"]
    current = device.solve()["cell"].current.m
    assert slope.m_as("W / ohm / m^2") == pytest.approx(-ratio * current**2, rel=1e-3)


@pytest.mark.parametrize("unit", ["K", "degC", "degF"])
def test_a_temperature_has_its_slopes_on_any_scale(unit):
    slopes = pv.sensitivities(cell(), lambda r: r["cell"].temperature.to(unit))
    assert slopes.value.m_as("K") == pytest.approx(300)
    assert slopes["ambient"] == pytest.approx(1)
    assert slopes.per_percent["ambient"].m_as("K") == pytest.approx(3)


def test_work_is_in_proportion_to_an_engine_and_to_the_area():
    device = pv.Device(SUN >> pv.Absorber() >> pv.HeatEngine(0.5))
    slopes = pv.sensitivities(device, lambda r: r.power)
    for name in ("heat_engine.fraction", "sun.area"):
        assert slopes.per_percent[name].m == pytest.approx(0.01 * slopes.value.m, rel=1e-6)


def test_all_slopes_come_from_one_batch_and_match_single_devices(monkeypatch):
    shapes, operate = [], pv.Device._operate
    spy = lambda d, *a, **k: shapes.append(d.shape) or operate(d, *a, **k)  # noqa: E731
    monkeypatch.setattr(pv.Device, "_operate", spy)
    slopes = pv.sensitivities(boriskina.hybrid())
    assert len(list(filter(None, shapes))) == len(shapes) - 1 == 1
    cases = {
        "up.front.inside": (lambda x: boriskina.hybrid(front=(x, 0.15)), 0.85),
        "up.back.outside": (lambda x: boriskina.hybrid(back=(0.95, x)), 0.05),
        "concentrator.ratio": (lambda x: boriskina.hybrid(concentration=x), 300),
    }
    for name, (build, value) in cases.items():
        assert slopes[name] == pytest.approx(difference(build, value, 1e-3 * value), rel=1e-4)


def test_circuits_stacks_and_plain_shares_have_slopes():
    def build(count=1.5, clear=0.9):
        stack = pv.Stack(["1.7 eV", "1.1 eV"], series=False)
        circuit = pv.Parallel("stack.cell_1", pv.Strips("stack.cell_2", count))
        return pv.Device(SUN >> pv.Filter(clear) >> stack, circuits=[circuit])

    slopes = pv.sensitivities(build())
    assert slopes["strips.count"] == pytest.approx(difference(build, 1.5, 1e-4), rel=1e-4)
    expected = difference(lambda x: build(clear=x), 0.9, 1e-4)
    assert slopes["filter.transmittance"] == pytest.approx(expected, rel=1e-4)
    assert slopes["stack.cell_2.bandgap"].check("1/[energy]")
    assert "whole number" in slopes.skipped["stack.cell_1.multiplicity"]


def test_a_parameter_and_a_figure_that_take_no_arrays():
    def build(outside):
        curve = pv.Curve(pv.quantity([1, 2], "eV"), [0.9, 0.8], outside)
        return cell(sun=SUN >> pv.Filter(curve))

    names = ["filter.transmittance.outside", "cell.bandgap"]
    slopes = pv.sensitivities(build(0.5), lambda r: max(r.efficiency, 0), names=names)
    assert slopes[names[0]] == pytest.approx(difference(build, 0.5, 1e-3), rel=1e-5)
    assert slopes[names[1]].m == pytest.approx(pv.sensitivities(build(0.5))[names[1]].m, rel=1e-5)


@pytest.mark.parametrize(
    "converter", ["stack", "hybrid", "hot_carrier", "plate", "measured", "network"]
)
def test_random_devices(converter):
    device = Dice(CONVERTERS.index(converter)).design(converter).device()
    slopes = pv.sensitivities(device, lambda r: r.power, strict=False)
    smooth = (name for name in slopes if slopes.sides(name)[0] == slopes.sides(name)[1])
    name = next(smooth)
    parameter = slopes._slopes[name].parameter
    low, high = (
        device.evolve({name: parameter.at(parameter.number * factor)}).solve(strict=False).power.m
        for factor in (1 - 1e-4, 1 + 1e-4)
    )
    expected = 50 * (high - low) * np.sign(parameter.number)
    assert slopes.per_percent[name].m == pytest.approx(expected, rel=1e-3, abs=1e-12)


def test_a_kink_has_two_slopes():
    device = cell(sun=SUN >> pv.Filter(pv.Band("1.3 eV")))
    slopes = pv.sensitivities(device)
    below, above = (side.m for side in slopes.sides("filter.transmittance.low"))
    # Below the gap the edge does nothing, and above it the edge is the gap.
    assert below == 0
    assert above == pytest.approx(pv.sensitivities(cell())["cell.bandgap"].m, rel=1e-4)
    assert slopes["filter.transmittance.low"].m == pytest.approx(above / 2)
    assert "at a kink" in str(slopes)
    assert slopes.sides("ambient")[0] == slopes.sides("ambient")[1] == slopes["ambient"]


def test_a_wide_step_gives_the_trend_across_absorption_lines():
    def build(gap):
        return cell(f"{gap} eV", pv.Sun("AM1.5G"))

    local, trend = (
        pv.sensitivities(build(1.18), names=["cell.bandgap"], **step)["cell.bandgap"].m
        for step in ({}, {"step": 0.1})
    )
    assert local == pytest.approx(difference(build, 1.18, 1e-5), rel=1e-3)
    assert trend == pytest.approx(difference(build, 1.18, 0.118))
    assert local < 0 < trend


def test_the_table_and_the_plot_are_ranked_by_the_effect_of_one_percent():
    slopes = pv.sensitivities(cell("0.8 eV", ere=0.01))
    effects = np.abs(list(slopes.per_percent.values()))
    assert list(slopes)[:2] == ["cell.bandgap", "ambient"]
    assert (np.diff(effects) <= 0).all()
    assert slopes.per_percent["cell.ere"] == pytest.approx(1e-4 * slopes["cell.ere"])
    first = str(slopes).splitlines()[3].split()
    assert (first[0], first[-1]) == ("cell.bandgap", f"{100 * effects[0]:+.3g}")
    assert "No effect: sun.area" in str(slopes)
    ax = slopes.plot()
    assert ax.get_yticklabels()[0].get_text() == "cell.bandgap = 0.8 eV"
    assert ax.containers[1][0].get_width() == pytest.approx(100 * effects[0])
    plt.close("all")


@pytest.mark.parametrize(
    ("device", "options", "message"),
    [
        (pv.Cell("1 eV"), {}, "takes a Device"),
        (cell(["1 eV", "2 eV"]), {}, "array parameters"),
        (cell(), {"figure": "power"}, "takes a function"),
        (cell(), {"figure": lambda r: np.nan}, "one finite number"),
        (cell(), {"names": ["cell.gap"]}, "did you mean 'cell.bandgap'"),
        (cell(), {"names": ["cell.multiplicity"]}, "has no slope: .* whole number"),
        (cell(), {"voltage": {"cell": ["0 V", "1 V"]}}, "one voltage or current"),
        (cell(), {"current": ["1 A", "2 A"]}, "one voltage or current"),
        (cell(), {"step": 0}, "step must be between"),
    ],
)
def test_bad_input(device, options, message):
    with pytest.raises(pv.InputError, match=message):
        pv.sensitivities(device, **options)
