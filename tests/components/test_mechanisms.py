"""Each mechanism beyond the four papers, against a published figure or its own equations."""

import numpy as np
import pytest
from papers.figures import percent
from planck import SUN, amperes, bose, entropy, maximum, watts
from scipy.constants import e, k, sigma
from scipy.optimize import brentq, fsolve, minimize

import pvsystem as pv

INF = np.inf
KT = k * 300 / e


def solve(*chains, voltage=None, **options):
    return pv.Device(*chains, **options).solve(voltage)


def full_sun():
    return pv.Sun("6000 K") >> pv.Concentrator("max")


@pytest.mark.parametrize(
    ("gaps", "options", "expected"),
    [
        ([1.60, 0.94], {}, 45.406),
        ([1.60, 0.94], {"series": False}, 45.445),
        ([1.60, 0.94], {"index": 3.5}, 44.295),
        ([1.90, 1.37, 0.93], {}, 51.217),
        ([1.90, 1.37, 0.93], {"index": 3.5}, 49.783),
    ],
)
def test_coupled_stacks(gaps, options, expected):
    stack = pv.Stack(pv.quantity(gaps, "eV"), **options)
    assert solve(pv.Sun("AM1.5G") >> stack).efficiency == percent(expected)


def test_the_limiting_cell_of_a_shorted_string_is_in_reverse_bias():
    top, bottom = pv.Cell("2.0 eV"), pv.Cell("0.7 eV")
    result = solve(pv.Sun("6000 K") >> top >> bottom, series=[(top, bottom)], voltage="short")
    current = SUN * amperes(2.0, INF, 6000)
    spare = SUN * amperes(0.7, 2.0, 6000) - current + amperes(0.7, INF, 300)
    forward = brentq(lambda v: amperes(0.7, INF, 300, v) - spare, 0, 0.69)
    assert result[top].current.m == pytest.approx(current, rel=1e-8)
    assert result[bottom].voltage.m == pytest.approx(forward, abs=1e-7)
    assert result[top].voltage.m == pytest.approx(-forward, abs=1e-7)
    assert result[top].power.m < 0


def test_thirty_cells_come_near_the_limit_of_infinitely_many():
    limit = pv.limits.infinite_stack()
    stacks = (
        pv.Stack(pv.quantity(np.geomspace(4.5, 0.2, n), "eV"), series=False) for n in (10, 30)
    )
    ten, thirty = (solve(full_sun() >> stack).efficiency for stack in stacks)
    assert ten < thirty < limit == pytest.approx(0.868, abs=1e-3)
    assert limit - thirty < (limit - ten) / 2  # the shortfall goes about as 1/n
    string = solve(pv.Sun("AM1.5G") >> pv.Stack(pv.quantity(np.linspace(3, 0.5, 30), "eV")))
    assert string["stack"].voltage.m * string["stack"].current.m == pytest.approx(string.power.m)


@pytest.mark.parametrize("level", ["0.71 eV", "1.24 eV"])
def test_intermediate_band(level):
    cell = pv.IntermediateBandCell("1.95 eV", level)
    assert solve(full_sun() >> cell).efficiency == percent(63.16)


def test_intermediate_band_at_a_voltage_and_another_temperature():
    def net(low, high, mu):
        light = SUN * amperes(low, high, 6000) + (1 - SUN) * amperes(low, high, 300)
        return light - amperes(low, high, 350, mu)

    lower = brentq(lambda mu: net(0.9, 1.5, mu) - net(1.5, 2.4, 1.7 - mu), 0.3, 0.85)
    cell = pv.IntermediateBandCell("2.4 eV", "0.9 eV", temperature="350 K")
    found = solve(pv.Sun("6000 K") >> cell, voltage="1.7 V")[cell].current.m
    assert found == pytest.approx(net(2.4, INF, 1.7) + net(0.9, 1.5, lower), rel=1e-7)


def test_a_ratchet_against_its_rate_equations():
    def net(low, high, mu):
        return SUN * amperes(low, high, 6000) - amperes(low, high, 300, mu)

    # The second step, of 2.1 − 1.4 + 0.3 eV, takes the photons that are too small for the first.
    lower = brentq(lambda mu: net(1.4, 2.1, mu) - net(1.0, 1.4, 1.8 - mu), 0.85, 1.35)
    cell = pv.IntermediateBandCell("2.1 eV", "1.4 eV", relaxation="0.3 eV")
    found = solve(pv.Sun("6000 K") >> cell, voltage="1.8 V")[cell].current.m
    assert found == pytest.approx(net(2.1, INF, 1.8) + net(1.4, 2.1, lower), rel=1e-7)
    with pytest.raises(pv.InputError, match="above any relaxation"):
        pv.IntermediateBandCell("2.1 eV", "0.3 eV", relaxation="0.4 eV")


def test_an_intermediate_band_cell_passes_the_rest_to_a_cell_behind():
    behind = pv.Cell("0.4 eV")
    chain = pv.Sun("6000 K") >> pv.IntermediateBandCell("1.95 eV", "0.71 eV") >> behind
    current = solve(chain, voltage="short")[behind].current.m
    assert current > SUN * amperes(0.4, 0.71, 6000) * 0.999


def test_hot_carriers():
    assert solve(pv.Sun("6000 K") >> pv.HotCarrierCell("0.7 eV")).efficiency == percent(66.26)


def test_hot_carriers_against_ross_and_noziks_equations():
    def power(state):
        kelvin, mu = 1000 * state[0], state[1]
        current = 100 * SUN * amperes(1.2, INF, 6000) - amperes(1.2, INF, kelvin, mu)
        energy = 100 * SUN * watts(1.2, INF, 6000) - watts(1.2, INF, kelvin, mu)
        return (mu * current * 300 / kelvin + energy * (1 - 300 / kelvin)) / 100

    best = minimize(lambda x: -power(x), [3, -1], method="Nelder-Mead", options={"xatol": 1e-5})
    cell = pv.HotCarrierCell("1.2 eV")
    found = solve(pv.Sun("6000 K") >> pv.Concentrator(100) >> cell)[cell]
    assert found.power.m == pytest.approx(-best.fun, rel=1e-7)
    assert found.temperature.m == pytest.approx(1000 * best.x[0], abs=0.5)
    assert found.chemical_potential.m == pytest.approx(best.x[1], abs=1e-3)


def test_an_up_converter_in_close_contact_makes_an_intermediate_band_cell():
    cell, up = pv.Cell("1.95 eV", back_index=300), pv.ElectronicUpConverter("1.95 eV", "0.71 eV")
    # It has 90,000 times the étendue of the front to emit into, but only above the gap.
    assert solve(full_sun() >> cell >> up).efficiency == percent(63.16)


@pytest.mark.parametrize("relaxation", [0, 0.2])
def test_up_converter_against_its_rate_equations(relaxation):
    second = 2.0 - 0.8 + relaxation

    def net(low, high, mu):
        return SUN * amperes(low, high, 6000) - amperes(low, high, 300, mu)

    def step(low, high, current):
        return brentq(lambda mu: net(low, high, mu) - current, -2, low - 1e-3, xtol=1e-14)

    def surplus(current):
        mu = step(0.8, second, current) + step(second, 2.0, current)
        return amperes(2.0, INF, 300, mu) - amperes(2.0, INF, 300, 1.0) - current

    most = min(net(0.8, second, 0), net(second, 2.0, 0))
    expected = net(2.0, INF, 1.0) + brentq(surplus, 0, most * (1 - 1e-12))
    cell, up = pv.Cell("2 eV"), pv.ElectronicUpConverter("2 eV", "0.8 eV", f"{relaxation} eV")
    found = solve(pv.Sun("6000 K") >> cell >> up, voltage="1 V")[cell].current.m
    assert found == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(("quantum_yield", "index"), [(1, 1), (0.6, 1), (0.9, 2)])
def test_a_down_shifter_sends_on_its_share_of_the_etendue(quantum_yield, index):
    emission = pv.Band("1.5 eV", "1.6 eV", inside=0.01)
    layer = pv.DownShifter(pv.Band("2.5 eV"), emission, quantum_yield, index)
    blue_blind = pv.Cell("1.4 eV", absorptance=pv.Band("1.4 eV", "2.5 eV"))
    found = solve(pv.Sun("6000 K") >> layer >> blue_blind, voltage="short")[blue_blind].current.m
    taken = SUN * (amperes(2.5, INF, 6000) + 0.01 * amperes(1.5, 1.6, 6000))
    onwards = quantum_yield * index**2 / (1 + index**2)
    assert found == pytest.approx(SUN * amperes(1.4, INF, 6000) - (1 - onwards) * taken, rel=1e-7)


def test_the_thermally_enhanced_photoluminescence_of_manor():
    cone, absorber = pv.AngularSelectiveSurface("0.267 deg"), pv.LuminescentAbsorber("0.5 eV")
    result = solve(pv.Sun("6000 K") >> cone >> absorber >> pv.Cell("1.4 eV"))
    assert result.efficiency == percent(69.67)
    assert 1000 < result[absorber].temperature.m < 1500


@pytest.mark.parametrize(("quantum_yield", "index"), [(1, 1), (1, 2), (0.98, 1.5)])
def test_a_luminescent_absorber_against_its_two_balances(quantum_yield, index):
    cone = np.sin(np.radians(5)) ** 2

    def surplus(integral, kelvin, mu):
        taken = SUN * integral(0.7, INF, 6000) + (cone - SUN) * integral(0.7, INF, 300)
        to_cell = integral(1.1, INF, kelvin, mu) - integral(1.1, INF, 300, 0.8)
        return taken - cone * integral(0.7, INF, kelvin, mu) - index**2 * to_cell

    def balances(x):
        kelvin, mu = 1000 * x[0], x[1]
        glow = (1 + index**2) * (amperes(0.7, INF, kelvin, mu) - amperes(0.7, INF, kelvin))
        lost = (1 / quantum_yield - 1) * glow
        return surplus(amperes, kelvin, mu) - lost, surplus(watts, kelvin, mu)

    absorber, cell = pv.LuminescentAbsorber("0.7 eV", quantum_yield, index), pv.Cell("1.1 eV")
    chain = pv.Sun("6000 K") >> pv.AngularSelectiveSurface("5 deg") >> absorber >> cell
    result = solve(chain, voltage="0.8 V")
    thousands, mu = fsolve(balances, [1.2, -0.1], xtol=1e-10)
    assert result[absorber].temperature.m == pytest.approx(1000 * thousands, rel=1e-7)
    assert result[absorber].chemical_potentials["excitations"].m == pytest.approx(mu, abs=1e-6)
    current = index**2 * (amperes(1.1, INF, 1000 * thousands, mu) - amperes(1.1, INF, 300, 0.8))
    assert result[cell].current.m == pytest.approx(current, rel=1e-6)


def test_a_luminescent_absorber_that_keeps_no_photons_is_a_thermal_one():
    band = pv.Band("0.7 eV", inside=0.6)
    quenched = pv.LuminescentAbsorber("0.7 eV", 1e-8, absorptance=0.6)
    lens, cell = pv.Sun("6000 K") >> pv.Concentrator(1000), pv.Cell("0.9 eV")
    found = solve(lens >> quenched >> cell)
    expected = solve(
        lens >> (pane := pv.Filter(1 - band, 0)) >> cell, pane.heat >> pv.Conductor("0 W/K")
    )
    assert found.power.m == pytest.approx(expected.power.m, rel=1e-6)
    assert found[quenched].temperature.m == pytest.approx(expected[pane].temperature.m, rel=1e-6)


def test_a_luminescent_absorber_that_is_kept_cold_shifts_nothing_up():
    cone, cell = pv.AngularSelectiveSurface("5 deg"), pv.Cell("1.4 eV")
    cold = pv.LuminescentAbsorber("0.5 eV", temperature="300 K")
    assert solve(pv.Sun("6000 K") >> cone >> cold >> cell).efficiency < 1e-9


def test_black_absorber_and_carnot_engine():
    absorber = pv.Absorber()
    result = solve(full_sun() >> absorber >> pv.HeatEngine())
    assert result.efficiency == percent(85.36)
    assert result[absorber].temperature.m == pytest.approx(2544, abs=0.5)
    assert result["heat_engine"].heat_in.m == pytest.approx(result[absorber].heat.m)
    assert result["heat_engine"].entropy_generation.m == pytest.approx(0, abs=1e-12)


def test_an_absorber_at_a_given_temperature_and_at_stagnation():
    held = pv.Absorber(pv.Band("1 eV", inside=0.9), "900 K")
    heat = 0.9 * (SUN * watts(1, INF, 6000) + (1 - SUN) * watts(1, INF, 300) - watts(1, INF, 900))
    found = solve(pv.Sun("6000 K") >> held >> pv.HeatEngine(0.6))
    assert found.power.m == pytest.approx(0.6 * (1 - 300 / 900) * heat, rel=1e-8)
    stagnant = solve(pv.Sun("6000 K") >> pv.Absorber())["absorber"].temperature.m
    assert stagnant == pytest.approx((SUN * 6000**4 + (1 - SUN) * 300**4) ** 0.25, rel=1e-9)


def test_a_hot_cell_drives_an_engine():
    def total(volts):
        current = 500 * SUN * amperes(1.4, INF, 6000) - amperes(1.4, INF, 600, volts)
        heat = 500 * SUN * watts(1.4, INF, 6000) - watts(1.4, INF, 600, volts) - volts * current
        return (volts * current + 0.7 * 0.5 * heat) / 500

    volts, power = maximum(total, 1.39)
    cell = pv.Cell("1.4 eV", "600 K")
    result = solve(
        pv.Sun("6000 K") >> pv.Concentrator(500) >> cell, cell.heat >> pv.HeatEngine(0.7)
    )
    assert result.power.m == pytest.approx(power, rel=1e-8)
    assert result[cell].voltage.m == pytest.approx(volts, abs=1e-5)


def test_an_engine_idles_when_its_body_needs_heat():
    body = pv.Absorber(temperature="900 K")
    result = solve(pv.Sun("6000 K") >> body >> pv.HeatEngine(0.5))
    assert result.power.m == 0
    assert result[body].heat.m == pytest.approx(sigma * (SUN * 6000**4 + 300**4 - 900**4), rel=1e-6)


def test_solar_thermophotovoltaics_approaches_the_solar_thermal_limit():
    # An emitter and its cell become a Carnot engine as their line narrows and their area grows.
    found = []
    for width, ratio in [(1e-2, 1e4), (1e-3, 1e6), (1e-4, 1e8)]:
        line = pv.Band("1 eV", f"{1 + width} eV")
        body, cell = pv.AbsorberEmitter(1, line, ratio), pv.Cell("1 eV", absorptance=line)
        found.append(solve(full_sun() >> body >> cell).efficiency)
    assert found == sorted(found)
    assert 0.8536 - 0.0003 < found[-1] < pv.limits.solar_thermal()


def test_solar_thermophotovoltaics_with_a_lossy_mirror():
    def emitter(kelvin):
        taken = 2000 * SUN * watts(0, INF, 6000) + (1 - 2000 * SUN) * sigma * 300**4
        below = 0.05 * (watts(0, 0.7, kelvin) - watts(0, 0.7, 300))
        above = watts(0.7, INF, kelvin) - watts(0.7, INF, 300, 0.5)
        return taken - sigma * kelvin**4 - 10 * (above + below)

    kelvin = brentq(emitter, 500, 4000)
    body, cell = pv.AbsorberEmitter(1, 1, area_ratio=10), pv.Cell("0.7 eV")
    chain = pv.Sun("6000 K") >> pv.Concentrator(2000) >> body >> cell >> pv.Mirror(0.95)
    result = solve(chain, voltage="0.5 V")
    # The cell's back, being wired, lets 5 % of its own glow into the mirror too.
    glow = amperes(0.7, INF, 300, 0.5)
    current = amperes(0.7, INF, kelvin) - glow - 0.05 * (glow - amperes(0.7, INF, 300))
    assert result[body].temperature.m == pytest.approx(kelvin, rel=1e-8)
    assert result[cell].current.m == pytest.approx(10 * current / 2000, rel=1e-7)


def test_thermophotovoltaic_efficiency_is_on_the_heat_drawn():
    volts, power = maximum(
        lambda v: v * 0.8 * (amperes(0.74, INF, 1500) - amperes(0.74, INF, 300, v)), 0.739
    )
    heat = 0.8 * (watts(0.74, INF, 1500) - watts(0.74, INF, 300, volts))
    result = solve(pv.HotBody("1500 K", 0.8, "2 cm^2") >> pv.Cell("0.74 eV"))
    assert result.power.m == pytest.approx(2e-4 * power, rel=1e-8)
    assert result.efficiency == pytest.approx(power / heat, rel=1e-5)


@pytest.mark.parametrize(("gap", "kelvin", "sky"), [(0.1, 300, 3), (0.3, 1000, 300)])
def test_thermoradiative_cell(gap, kelvin, sky):
    def emitted(integral, reverse):
        return integral(gap, INF, kelvin, -reverse) - integral(gap, INF, sky)

    reverse, power = maximum(lambda v: v * emitted(amperes, v), 0.2)
    cell = pv.ThermoradiativeCell(f"{gap} eV", f"{kelvin} K")
    result = solve(pv.Sky(f"{sky} K") >> cell)
    assert result.power.m == pytest.approx(power, rel=1e-8)
    assert result[cell].voltage.m == pytest.approx(-reverse, abs=1e-6)
    assert result.efficiency == pytest.approx(power / (power + emitted(watts, reverse)), rel=1e-5)
    assert result.efficiency < 1 - sky / kelvin


def test_a_thermophotonic_pair_needs_no_other_source():
    led, cell = pv.ThermoradiativeCell("1.4 eV", "600 K"), pv.Cell("1.4 eV")
    device = pv.Device(led.front >> cell)
    result = device.solve({led: "1 V", cell: "1.1 V"})
    current = amperes(1.4, INF, 600, 1.0) - amperes(1.4, INF, 300, 1.1)
    assert result.power.m == pytest.approx(0.1 * current)
    assert 0 < result.efficiency < 0.5
    assert "from heat =" in str(result)
    curve = device.iv(cell)
    assert curve.maximum_power == (curve.voltage * curve.current).max()


def test_only_a_thermoradiative_cell_adds_its_heat_to_the_sunlight():
    sun = pv.Sun(pv.Spectrum.standard("AM0") * 0.01)
    plain, counted = (
        solve(sun >> kind("0.1 eV", "600 K")) for kind in (pv.Cell, pv.ThermoradiativeCell)
    )
    assert plain.input_power.m == pytest.approx(13.47934)
    assert counted.input_power.m == pytest.approx(13.47934 - plain["cell"].heat.m)


@pytest.mark.parametrize(("series", "shunt"), [(2e-4, 1e9), (0, 0.02), (5e-4, 0.05)])
def test_resistances_follow_the_diode_equation(series, shunt):
    def current(inner):
        return SUN * amperes(1.3, INF, 6000) - amperes(1.3, INF, 300, inner) - inner / shunt

    inner, power = maximum(lambda v: (v - series * current(v)) * current(v), 1.1)
    ohms = {"series_resistance": f"{series} ohm m^2", "shunt_resistance": f"{shunt} ohm m^2"}
    cell = pv.Cell("1.3 eV", **ohms)
    found = solve(pv.Sun("6000 K", area="3 m^2") >> cell)[cell]
    heat = SUN * watts(1.3, INF, 6000) - watts(1.3, INF, 300, inner) - power
    assert found.power.m == pytest.approx(3 * power, rel=1e-8)
    assert found.heat.m == pytest.approx(3 * heat, rel=1e-6)
    assert (
        found.losses["resistive"].m > 3 * (series * current(inner) ** 2 + inner**2 / shunt) * 0.999
    )


def test_a_filter_and_a_mirror_share_out_the_light():
    glass = pv.Filter(pv.Band("1 eV", "2 eV", inside=0.8, outside=0.1), reflectance=0.25)
    result = solve(pv.Sun("6000 K") >> glass >> pv.Mirror(0), ambient="1 K")
    inside, total = SUN * watts(1, 2, 6000), SUN * sigma * 6000**4
    passed = 0.8 * inside + 0.1 * (total - inside)
    assert result["mirror"].heat.m == pytest.approx(passed)
    assert result[glass].heat.m == pytest.approx(0.75 * (total - passed))
    assert result.flow(glass.front).power.m == pytest.approx(0.25 * (total - passed))


def test_a_diffuser_generates_the_entropy_of_dilution():
    def diluted(x):
        return SUN * bose(x, 6000) + (1 - SUN) * bose(x, 300)

    before = 4 / 3 * sigma * (SUN * 6000**3 + (1 - SUN) * 300**3)
    result = solve(pv.Sun("6000 K") >> pv.Diffuser())
    expected = entropy(diluted, 0, INF, 6000) - before
    assert result["diffuser"].entropy_generation.m == pytest.approx(expected, rel=1e-6)
    assert result["diffuser"].heat.m == 0


def test_diffusers_in_a_row_add_as_plates_do():
    first, second = pv.Diffuser(0.6), pv.Diffuser(0.7, reflectance=0.5)
    result = solve(pv.Sun("AM0") >> first >> second)
    through = 0.6 * 0.7 / (1 - 0.4 * 0.15)
    assert result.flow(second.back).power.m == pytest.approx(through * result.input_power.m)


def test_a_lens_gains_nothing_behind_a_diffuser():
    lens = pv.Concentrator(50)
    result = solve(pv.Sun("AM0") >> pv.Diffuser() >> lens)
    assert result.flow(lens.back).power.m == pytest.approx(result.input_power.m / 50)


def test_a_lossy_or_banded_angular_filter_lets_its_share_of_the_glow_go():
    def open_circuit(*filters):
        cell, end = pv.Cell("1.4 eV"), pv.Sun("AM1.5D")
        for surface in filters:
            end = end >> surface
        return solve(end >> cell, voltage="open")[cell].voltage.m

    cone, bare = np.sin(np.radians(10)) ** 2, open_circuit()
    lossy = open_circuit(pv.AngularSelectiveSurface("10 deg", reflectance=0.9))
    assert lossy - bare == pytest.approx(-KT * np.log(cone + 0.1 * (1 - cone)), abs=1e-5)
    beyond = amperes(1.45, INF, 300) / amperes(1.4, INF, 300)
    banded = open_circuit(pv.AngularSelectiveSurface("10 deg", pv.Band("1.4 eV", "1.45 eV")))
    assert banded - bare == pytest.approx(-KT * np.log(cone + beyond * (1 - cone)), abs=1e-5)


@pytest.mark.parametrize("reciprocal", [False, True])
def test_backscatter_costs_its_share_of_the_split_photons(reciprocal):
    layer = pv.DownConverter("1.1 eV", 2, 0.8, reciprocal, backscatter=0.3, linewidth="20 meV")
    cell = pv.Cell("1.1 eV")
    # In dim light the reciprocal layer's pump band, whose glow goes as the square, stays dark.
    result = solve(pv.Sun(1e-3 * pv.Spectrum.blackbody("6000 K")) >> layer >> cell, voltage="short")
    split, line = 0.8 * SUN * amperes(2.2, INF, 6000), reciprocal * SUN * amperes(1.1, 1.12, 6000)
    expected = SUN * amperes(1.1, INF, 6000) - split - line + 0.7 * (2 * split + 0.3 * line)
    assert result[cell].current.m == pytest.approx(1e-3 * expected, rel=1e-5)
    _, per_ev = result.flow(layer.front).spectrum(["1.11 eV", "1.13 eV"])
    assert per_ev.m[0] > 1
    assert per_ev.m[1] == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize("reciprocal", [False, True])
@pytest.mark.parametrize("index", [1, 1.5, 3.6])
def test_a_down_converter_with_an_index_sends_on_its_share_of_the_etendue(reciprocal, index):
    layer = pv.DownConverter("1.1 eV", 2, 0.8, reciprocal, linewidth="20 meV", index=index)
    cell = pv.Cell("1.1 eV")
    result = solve(pv.Sun(1e-3 * pv.Spectrum.blackbody("6000 K")) >> layer >> cell, voltage="short")
    split, line = 0.8 * SUN * amperes(2.2, INF, 6000), reciprocal * SUN * amperes(1.1, 1.12, 6000)
    onwards = index**2 / (1 + index**2)
    expected = SUN * amperes(1.1, INF, 6000) - split - line + onwards * (2 * split + line)
    assert result[cell].current.m == pytest.approx(1e-3 * expected, rel=1e-5)


def test_a_down_converter_takes_an_index_or_a_backscatter():
    with pytest.raises(pv.InputError, match="either index or backscatter"):
        pv.DownConverter("1.1 eV", backscatter=[0, 0.1], index=2)


def test_the_reciprocal_layers_pump_band_glows_at_m_times_the_potential():
    layer = pv.DownConverter("1 eV", 3, reciprocal=True)
    result = solve(pv.Sun("6000 K") >> pv.Concentrator(1000) >> layer)

    def potential(port, energy, without=0.0):
        per_ev = result.flow(port).spectrum(f"{energy} eV")[1].m - without
        full = watts(energy, energy + 1e-7, 1e9) / 1e-7 / bose(energy, 1e9) / 1000
        return energy - KT * np.log1p(full / per_ev)

    emission = potential(layer.back, 1.005)
    assert potential(layer.front, 2.01) == pytest.approx(2 * emission, abs=1e-6)
    assert potential(layer.front, 3.01) == pytest.approx(3 * emission, abs=1e-6)
