"""Insulated bodies that a cold sky cools, until they exchange next to nothing."""

import warnings

import numpy as np
import pytest
from convergence import TRAP, findings
from planck import watts
from random_devices import ColdDice, PinchedEngine
from scipy.optimize import brentq

import pvsystem as pv

pytestmark = pytest.mark.filterwarnings("error::pvsystem.DataWarning")


def test_a_radiator_cools_to_its_sky_through_160_orders_of_magnitude():
    found = pv.Device(pv.Sky("40 K") >> pv.Absorber(pv.Band("1.5 eV"))).solve()
    assert found["absorber"].temperature.m == pytest.approx(40, rel=1e-9)


@pytest.mark.parametrize("voltage", [None, "open", "short"])
def test_so_does_a_cell(voltage):
    cell = pv.Cell("2.266 eV", "free", ere=4e-5)
    found = pv.Device(pv.Sky("57.7 K") >> cell).solve(voltage)[cell]
    assert found.temperature.m == pytest.approx(57.7, rel=1e-6)
    assert found.voltage.m == pytest.approx(0, abs=1e-5)


def behind_a_conductor(kelvin, gap, end):
    cell = pv.Cell(f"{gap} eV", "free", ere=0.01)
    return pv.Device(pv.Sky(f"{kelvin} K") >> cell, cell.heat >> pv.Conductor("2 W/K") >> end)


@pytest.mark.parametrize(("kelvin", "gap"), [(80, 1.2), (7, 0.2)])
@pytest.mark.parametrize("end", [pv.Mirror(), PinchedEngine() >> pv.Conductor("900 W/K")])
def test_and_so_does_what_a_conductor_ties_to_it(kelvin, gap, end):
    found = behind_a_conductor(kelvin, gap, end).solve("open")
    assert found["cell"].temperature.m == pytest.approx(kelvin, rel=1e-9)


def test_a_body_between_two_cold_things_settles_where_quadrature_has_it():
    body = pv.AbsorberEmitter(pv.Band("1 eV"), pv.Band("1.1 eV"), area_ratio=1)
    found = pv.Device(pv.Sky("30 K") >> body >> pv.Absorber(temperature="35 K")).solve()
    gained = watts(1, np.inf, 30) + watts(1.1, np.inf, 35)

    def surplus(kelvin):
        return np.log((watts(1, np.inf, kelvin) + watts(1.1, np.inf, kelvin)) / gained)

    assert found[body].temperature.m == pytest.approx(brentq(surplus, 30, 35), rel=1e-7)


def test_a_lamp_finds_its_peak_beside_a_diode_at_the_temperature_of_the_sky():
    radiator = pv.Absorber(pv.Band("3.521 eV", inside=0.541, outside=0.123))
    diode = pv.Cell("1.115 eV", "free", series_resistance="2.345e-6 ohm m^2", name="diode")
    lamp = pv.Cell("1.115 eV", bifacial=True, name="lamp")
    shifter = pv.DownConverter("0.195 eV", 3, 0.092, reciprocal=True)
    wires = pv.Sky("17.24 K") >> shifter >> radiator, radiator.heat >> diode.heat
    device = pv.Device(*wires, diode.front >> lamp, ambient="279.28 K")
    found = device.solve()
    volts = found["lamp"].voltage.m + np.linspace(-0.05, 0.05, 5)
    assert found.power.m > 1e-6
    scanned = device.solve({"lamp": pv.quantity(volts, "V")}).power.m
    assert scanned.argmax() == 2 and scanned[2] == pytest.approx(found.power.m, rel=1e-5)


def narrow_window(temperature=None):
    shifter = pv.DownShifter(pv.Band("0.222 eV"), pv.Band("0.124 eV", "0.136 eV", 0.012))
    radiator = pv.Absorber(pv.Band("2 eV", outside=0.061), temperature)
    window = pv.Sky("66.7 K") >> pv.AngularSelectiveSurface("0.41 deg")
    return pv.Device(window >> shifter >> radiator >> pv.HeatEngine())


def test_an_engine_finds_a_cold_peak_beyond_a_range_in_which_its_body_gains_heat():
    scanned = narrow_window(pv.quantity(np.linspace(70, 299.7, 300), "K")).solve().power.m
    assert scanned[-1] > 0 == scanned[150] and scanned.argmax() < 150
    assert narrow_window().solve().power.m == pytest.approx(scanned.max(), rel=1e-3)


@pytest.mark.parametrize("voltage", [None, "short"])
def test_a_temperature_whose_heat_underflows_is_not_given_in_silence(voltage):
    device = pv.Device(pv.Sky(pv.quantity([80, 6], "K")) >> pv.Cell("1.488 eV", "free"))
    with pytest.warns(pv.DataWarning, match=r"temperature of cell is not settled.*1.*Conductor"):
        found = device.solve(voltage)
    assert found.power.m == pytest.approx(0, abs=1e-80)
    assert found["cell"].temperature.m[0] == pytest.approx(80)


@pytest.mark.parametrize(
    "body",
    [
        pv.Absorber(pv.Band("3 eV")),
        pv.Absorber(pv.Band("3 eV")) >> pv.HeatEngine(),
        pv.Cell("3 eV", "free"),
    ],
)
def test_nor_is_one_whose_heat_underflows_from_the_start_unless_it_is_in_the_dark(body):
    device = pv.Device(pv.Sky(pv.quantity([50, 10], "K")) >> body, ambient="50 K")
    with pytest.warns(pv.DataWarning, match=r"is not settled at index \(1,\)"):
        device.solve()
    dark = device.evolve({"sky.temperature": "50 K"}).solve()
    assert all(dark[name].temperature.m == pytest.approx(50) for name in dark)


@pytest.mark.parametrize(("sky", "own"), [("10 K", None), ("50 K", "20 K")])
def test_nor_is_an_open_circuit_whose_light_does(sky, own):
    with pytest.warns(pv.DataWarning, match="no open circuit that can be resolved"):
        pv.Device(pv.Sky(sky) >> pv.Cell("3 eV", own), ambient="50 K").solve("open")
    dark = pv.Device(pv.Sky("50 K") >> pv.Cell("3 eV"), ambient="50 K").solve("open")
    assert dark["cell"].voltage.m == pytest.approx(0, abs=1e-13)


def cavity(window, sky="100 K"):
    wall = pv.AbsorberEmitter(pv.Band(window), pv.Band("0.01 eV"), area_ratio=1)
    return pv.Device(pv.Sky(sky) >> wall >> pv.Absorber())


@pytest.mark.parametrize("window", ["0.5 eV", "0.8 eV", "3 eV"])
def test_nor_is_that_of_a_cavity_whose_leak_drowns_in_its_own_light(window):
    with pytest.warns(pv.DataWarning, match="absorber_emitter is not settled"):
        cavity(window).solve()
    assert cavity(window, "300 K").solve()["absorber"].temperature.m == pytest.approx(300)


def test_a_cavity_whose_leak_is_under_a_millionth_of_its_light_cools_to_its_sky():
    assert cavity("0.2 eV").solve()["absorber"].temperature.m == pytest.approx(100, rel=1e-7)


def test_a_short_circuit_settles_a_sealed_pair_that_an_open_one_would_not():
    body, diode, cell = pv.Absorber(pv.Band("1.8 eV")), pv.Cell("1.1 eV", "free"), pv.Cell("1.1 eV")
    wires = pv.HotBody("1350 K") >> body, body.heat >> diode.heat, diode.front >> cell
    found = pv.Device(*wires, circuits=[pv.Parallel(diode, cell)]).solve("short")

    def surplus(kelvin):
        gained = watts(1.8, np.inf, 1350) + watts(1.1, np.inf, 300)
        return gained - watts(1.8, np.inf, kelvin) - watts(1.1, np.inf, kelvin)

    assert found[body].temperature.m == pytest.approx(brentq(surplus, 300, 1350), rel=1e-7)


def test_the_voltage_of_a_cavity_is_right_or_doubted():
    def voltage(leak):
        cells = pv.Cell("1 eV", bifacial=True) >> pv.Cell("1 eV")
        device = pv.Device(pv.Sky("100 K") >> pv.Filter(leak, 1 - leak) >> cells)
        return device.solve("open")["cell_1"].voltage.m

    assert voltage(1e-9) == pytest.approx(voltage(1e-6), rel=1e-4) and voltage(1e-9) < -0.01
    with pytest.warns(pv.DataWarning, match="is one of many"):
        voltage(1e-14)


def test_so_is_one_that_only_the_second_search_reaches():
    device = ColdDice(1088).design("insulated_diode").device()  # a sealed pair, under 3.5 K
    with pytest.warns(pv.DataWarning) as caught:
        device.solve("open")
    assert any("is one of many" in str(warning.message) for warning in caught)


@pytest.mark.parametrize(
    ("sky", "edge", "gap", "shunt", "facing"),
    [
        (26, 1.77, 0.632, 130, ("0.715 eV", "83 K")),
        (3.8, 0.67, 2.64, 391, ("2.64 eV", "82 K")),
        (29, 2.7, 0.743, 791, ("0.446 eV", "52 K")),
    ],
)
def test_nor_is_one_that_the_rounding_of_a_shunt_outweighs(sky, edge, gap, shunt, facing):
    radiator, cell = pv.Absorber(pv.Band(f"{edge} eV")), pv.Cell(*facing)
    diode = pv.Cell(f"{gap} eV", "free", shunt_resistance=f"{shunt} ohm m^2")
    wires = pv.Sky(f"{sky} K") >> radiator, radiator.heat >> diode.heat, diode.front >> cell
    with pytest.warns(pv.DataWarning, match="is not settled.* to a Conductor"):
        assert pv.Device(*wires).solve().power.m == pytest.approx(0, abs=1e-18)
    assert pv.Device(*wires, diode.heat >> pv.Conductor("1 W/K")).solve().power.m > 0


def test_nor_one_that_an_engine_would_choose_for_less_than_the_rounding_of_the_power():
    split, faint = pv.SpectralSplitter("1.1 eV"), pv.Absorber(pv.Band("1.09 eV"))
    shade = pv.Filter(1e-16, 1 - 1e-16)
    wires = pv.Sun("6000 K") >> split, split.high >> pv.Cell("1.1 eV")
    with pytest.warns(pv.DataWarning, match="temperature of absorber is not settled"):
        pv.Device(*wires, split.low >> shade >> faint >> pv.HeatEngine()).solve()


def test_a_mirror_that_only_conducts_takes_the_temperature_of_its_cell_with_no_warning():
    cell, mirror = pv.Cell("1.4 eV", "free"), pv.Mirror()
    found = pv.Device(pv.Sun("6000 K") >> cell >> pv.Conductor("10 W/K") >> mirror).solve()
    assert found[mirror].temperature.m == pytest.approx(found[cell].temperature.m)


def test_too_little_heat_to_close_at_all_is_named_and_its_cure_works():
    design = ColdDice(51520).design("insulated_diode")  # 0.66 eV at 5.8 K, which is e⁻¹³³⁰
    with pytest.raises(pv.ConvergenceError, match=r"cell_1 .* exchanges only some .* a Conductor"):
        design.device().solve()
    cure = design.device().components["cell_1"].heat >> pv.Conductor("1 W/K")
    cured = pv.Device(*design.chains, cure, circuits=design.circuits).solve()
    assert cured["cell_1"].temperature.m > 299


def dark_shunt():
    return ColdDice(50111).design("hot_cell").device()  # 3.7 eV and an engine, under 95 K


def test_a_dark_shunt_beside_an_engine_has_its_maximum_at_no_voltage():
    found = dark_shunt().solve()
    assert found.power.m == pytest.approx(0, abs=1e-25)
    assert found["cell"].voltage.m == pytest.approx(0, abs=1e-13)


def slow_to_cool():
    return ColdDice(51844).design("free_cell").device()  # an engine that stalls, under 7 K


def test_a_cold_start_has_time_to_cool_while_an_engine_holds_other_trials_warm():
    found = slow_to_cool().solve("short")
    assert found["cell"].temperature.m == pytest.approx(found["sky"].temperature.m, rel=1e-9)


def test_a_trial_that_never_closes_again_casts_no_doubt_on_the_peak():
    with pytest.warns(pv.DataWarning, match="is not settled"):
        found = ColdDice(55150).design("free_cell").device().solve()
    assert found.power.m == pytest.approx(0, abs=1e-20)


def test_rounding_is_not_shared_out_where_no_exergy_is_destroyed():
    dye = pv.DownShifter(pv.Band("0.22 eV"), pv.Band("0.12 eV", "0.14 eV"))
    found = pv.Device(pv.Sky("40 K") >> dye >> pv.Cell("1.2 eV")).solve("open")
    assert [found[name].exergy_share for name in found] == [0, 0, 0]


def test_an_engine_whose_heat_meets_a_dead_end_idles():
    cell = pv.Cell("1 eV", "free", ere=2.6e-6)
    path = pv.Conductor("46 W/K") >> pv.HeatEngine(0.76) >> pv.Conductor("0 W/K")
    found = pv.Device(pv.Sky("200 K") >> cell >> path).solve("open")
    assert found[cell].temperature.m == pytest.approx(200)
    assert found.power.m == pytest.approx(0, abs=1e-30)


@pytest.mark.parametrize("seed", [*range(5, 13), 829])
def test_random_devices_under_a_cold_sky(seed):
    with warnings.catch_warnings(action="ignore", category=pv.DataWarning):
        assert not [finding for finding in findings(seed, ColdDice) if finding != TRAP]
