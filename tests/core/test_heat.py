"""Free temperatures and the paths of heat, against scalar integration and closed forms."""

import numpy as np
import pytest
from planck import amperes, maximum, watts
from scalar_cells import absorbed, current, heat
from scipy.optimize import brentq, fsolve

import pvsystem as pv

SUN, GLOBAL, DIRECT = pv.Sun("6000 K"), pv.Sun("AM1.5G"), pv.Sun("AM1.5D")


def conductor(conductance):
    return pv.Conductor(pv.quantity(conductance, "W/m^2/K"))


def solve(*chains, **options):
    return pv.Device(*chains, **options).solve()


def tervo(gap, cutoff):
    absorber, diode = pv.Absorber(pv.Band(cutoff)), pv.Cell(gap, "free", name="cell")
    return SUN >> absorber, absorber.heat >> diode.heat, diode.front >> pv.Cell(gap, name="cold")


def cooled(gap, conductance, **options):
    return (GLOBAL >> pv.Cell(gap, "free", **options) >> conductor(conductance),)


def with_engine(fraction):
    return (DIRECT >> pv.Cell("1.1 eV", "free") >> pv.HeatEngine(fraction),)


@pytest.mark.parametrize(
    ("chains", "percent", "kelvin"),
    [
        (cooled("1.12 eV", 20, ere=0.01), 26.553, 327.1),
        (cooled("1.42 eV", 10), 31.828, 332.8),
        (cooled("1.42 eV", 10, gap_coefficient="-0.45 meV/K"), 31.975, 333.5),
        (with_engine(0.6), 35.750, 503.3),
        (with_engine(0.5), 33.939, 414.9),
        (with_engine(0.3), 32.774, 300),
        (tervo("0.7 eV", "1 eV"), 45.100, 918.9),
        (tervo("3 eV", "0.9 eV"), 47.819, 860.2),
    ],
)
def test_the_figures_of_a_separate_integration(chains, percent, kelvin):
    result = solve(*chains)
    assert 100 * result.efficiency == pytest.approx(percent, abs=0.01)
    assert result["cell"].temperature.m == pytest.approx(kelvin, abs=0.5)


def test_a_cooled_cell_works_at_the_best_of_its_steady_states():
    def kelvin(volts):
        return brentq(lambda t: heat(1.3, volts, t, ere=0.1) - 8 * (t - 300), 300, 450)

    volts, power = maximum(lambda v: v * current(1.3, v, kelvin(v), ere=0.1), 0.83)
    result = solve(SUN >> pv.Cell("1.3 eV", ere=0.1) >> conductor(8))
    assert result.power.m == pytest.approx(power, 1e-7)
    hot = kelvin(volts)
    assert result["cell"].temperature.m == pytest.approx(hot, abs=1e-3)
    generated = 8 * (hot - 300) * (1 / 300 - 1 / hot)
    assert result["conductor"].entropy_generation.m == pytest.approx(generated, 1e-4)
    assert result["conductor"].entropy_by_process["heat"].m == pytest.approx(generated, 1e-4)


def test_a_gap_that_follows_the_temperature_is_that_of_the_steady_state():
    slopes = np.array([-5e-4, 0, 3e-4])
    cell = pv.Cell("1.3 eV", "free", gap_coefficient=pv.quantity(slopes, "eV/K"))
    found = pv.Device(SUN >> cell >> conductor(8)).solve("0.7 V")[cell].temperature.m
    for slope, kelvin in zip(slopes, found, strict=True):
        left = heat(1.3 + slope * (kelvin - 300), 0.7, kelvin)
        assert left == pytest.approx(8 * (kelvin - 300), 1e-5)


def test_a_huge_conductance_holds_the_temperature_and_none_insulates():
    result = solve(SUN >> pv.Cell("1.12 eV") >> conductor([1e10, 0]))
    limits = [solve(SUN >> pv.Cell("1.12 eV", given)) for given in (None, "free")]
    assert result.power.m == pytest.approx([limit.power.m for limit in limits], 1e-7)
    kelvins = [limit["cell"].temperature.m for limit in limits]
    assert result["cell"].temperature.m == pytest.approx(kelvins, 1e-5)


def test_conductors_add_in_parallel_and_in_series_and_go_by_area():
    def kelvin(cool):
        cell = pv.Cell("1.12 eV")
        return solve(SUN >> pv.Concentrator(4) >> cell, *cool(cell))[cell].temperature.m

    assert [
        kelvin(lambda cell: [cell >> conductor(30), cell >> conductor(50)]),
        kelvin(lambda cell: [cell >> conductor(100) >> conductor(400)]),
        kelvin(lambda cell: [cell >> pv.Conductor("20 W/K")]),
    ] == pytest.approx([kelvin(lambda cell: [cell >> conductor(80)])] * 3, 1e-9)


def test_bonded_bodies_share_one_balance():
    cell, behind = pv.Cell("1.4 eV"), pv.Absorber(pv.Band("0.5 eV", "1.4 eV"))
    device = pv.Device(SUN >> cell >> behind, cell.heat >> behind.heat >> conductor(5))

    def surplus(t):
        return heat(1.4, 0.8, t) + absorbed(0.5, 1.4)[1] - watts(0.5, 1.4, t) - 5 * (t - 300)

    result = device.solve("0.8 V")
    kelvins = [result[part].temperature.m for part in (cell, behind)]
    assert kelvins == pytest.approx([brentq(surplus, 300, 700)] * 2, 1e-8)


def test_a_held_body_holds_what_is_bonded_to_it_and_feeds_a_conductor():
    top, bottom, mirror = pv.Cell("1.7 eV", "350 K"), pv.Cell("1.1 eV"), pv.Mirror()
    sink = pv.Absorber(temperature="310 K")
    paths = top.heat >> bottom.heat, top.heat >> pv.Conductor("2 W/K") >> sink.heat
    result = solve(SUN >> top >> bottom >> mirror, *paths)
    assert result[bottom].temperature.m == 350
    assert result["conductor"].heat_in.m == pytest.approx(80)
    assert result["conductor"].entropy_generation.m == pytest.approx(80 * (1 / 310 - 1 / 350))


def test_an_engine_between_conductors_has_curzon_and_ahlborns_efficiency():
    hot, first, second = np.array([600, 1200]), 10, np.array([[10], [40]])
    source = pv.HotBody(pv.quantity(hot, "K"), emissivity=0)
    result = solve(source >> conductor(first) >> pv.HeatEngine() >> conductor(second))
    assert result.efficiency == pytest.approx(1 - np.sqrt(300 / hot) + 0 * second, 1e-6)
    most = first * second / (first + second) * (np.sqrt(hot) - np.sqrt(300)) ** 2
    assert result.power.m == pytest.approx(most, 1e-9)


def offered(kelvin):
    return absorbed(1.0)[1] - watts(1.0, np.inf, kelvin)


def test_an_engine_rejects_to_a_body_that_has_to_radiate_it():
    def power(hot):  # a Carnot engine passes all the entropy on
        def surplus(cold):
            return offered(hot) * cold / hot - watts(0.01, np.inf, cold) + watts(0.01, np.inf, 300)

        return offered(hot) * (1 - brentq(surplus, 300, 900) / hot)

    radiator = pv.Absorber(pv.Band("0.01 eV"))
    result = solve(SUN >> pv.Absorber(pv.Band("1 eV")) >> pv.HeatEngine() >> radiator)
    rise, most = maximum(lambda rise: power(700 + rise), 400)
    assert result.power.m == pytest.approx(most, 1e-7)
    assert result["heat_engine"].temperature.m == pytest.approx(700 + rise, abs=0.01)
    assert result[radiator].light_out.m == pytest.approx(result["heat_engine"].heat.m)


def test_a_thermoelectric_has_the_textbook_efficiency():
    def most(zt):
        m = np.sqrt(1 + zt)
        return maximum(lambda d: offered(300 + d) * d * (m - 1) / (m * (300 + d) + 300), 900)[1]

    result = solve(SUN >> pv.Absorber(pv.Band("1 eV")) >> pv.Thermoelectric([0.5, 3]))
    assert result.power.m == pytest.approx([most(0.5), most(3)], 1e-7)


@pv.component
class Convection(pv.Component):
    ports = ("heat", "heat_out")

    def conducted_heat(self, state):
        rise = state.temperature - state.sink_temperature
        return 3 * state.modes.aperture().area * rise * np.abs(rise) ** 0.25


@pv.component
class FinnedCell(pv.Cell):
    def conducted_heat(self, state):
        return Convection.conducted_heat(self, state)


@pytest.mark.parametrize(
    "cell", [pv.Cell("1.3 eV") >> Convection(), FinnedCell("1.3 eV", "free", name="cell")]
)
def test_a_subclass_states_its_own_law_of_heat(cell):
    kelvin = brentq(lambda t: heat(1.3, 0.8, t) - 3 * (t - 300) ** 1.25, 300, 500)
    assert pv.Device(SUN >> cell).solve("0.8 V")["cell"].temperature.m == pytest.approx(kelvin)


def hot_carriers(volts, contact, cooling, lattice=lambda shed: 300):
    """The current and the carriers' temperature, for a gap of 1 eV."""

    def state(x):
        kelvin, mu, cold = 1000 * x[0], x[1], 300 * x[2]
        amps = absorbed(1.0)[0] - amperes(1.0, np.inf, kelvin, mu)
        light = absorbed(1.0)[1] - watts(1.0, np.inf, kelvin, mu)
        return amps, [
            (light - contact * amps - cooling * (kelvin - cold)) / 1000,
            mu * cold / kelvin + contact * (1 - cold / kelvin) - volts,
            (lattice(light - volts * amps) - cold) / 300,
        ]

    x = fsolve(lambda x: state(x)[1], [2.0, -1.0, 1.0], xtol=1e-11)
    return state(x)[0], 1000 * x[0]


@pytest.mark.parametrize("cooling", [0, 0.05])
def test_hot_carriers_with_contacts_have_a_curve(cooling):
    cell = pv.HotCarrierCell("1 eV", "1.9 eV", pv.quantity(cooling, "W/m^2/K"))
    curve = pv.Device(SUN >> cell).iv(voltage=pv.quantity([1.42, 1.48], "V"))
    expected = [hot_carriers(volts, 1.9, cooling)[0] for volts in (1.42, 1.48)]
    assert curve.current.m == pytest.approx(expected, 1e-6)


def test_a_conductor_behind_hot_carriers_cools_their_lattice():
    cell = pv.HotCarrierCell("1 eV", "1.9 eV", "0.05 W/m^2/K")
    result = pv.Device(SUN >> cell >> conductor(20)).solve("1.4 V")[cell]
    expected = hot_carriers(1.4, 1.9, 0.05, lambda shed: 300 + shed / 20)
    assert (result.current.m, result.temperature.m) == pytest.approx(expected, 1e-6)


def test_the_best_contacts_are_those_that_the_solver_would_choose():
    def device(contact):
        return pv.Device(SUN >> pv.HotCarrierCell("1 eV", contact, "0.01 W/m^2/K"))

    best = pv.optimize(device, contact=("1.6 eV", "2.2 eV"))
    assert best.result.efficiency == pytest.approx(device(None).solve().efficiency, 1e-6)


def test_contacts_far_above_the_mean_photon_cool_the_carriers():
    contacts = np.array([2.5, 3, 4])
    cell = pv.HotCarrierCell("1 eV", pv.quantity(contacts, "eV"))
    result = solve(SUN >> cell)[cell]
    assert (np.diff(result.temperature.m) < 0).all()
    assert result.light_in.m - result.light_out.m == pytest.approx(contacts * result.current.m)


@pytest.mark.parametrize("contact", [None, "1.9 eV"])
def test_fast_cooling_leaves_a_plain_cell(contact):
    result = solve(SUN >> pv.HotCarrierCell("1 eV", contact, "1e8 W/m^2/K"))
    assert result.power.m == pytest.approx(solve(SUN >> pv.Cell("1 eV")).power.m, 1e-6)


def test_hot_carriers_pass_light_on_and_stand_in_a_string():
    top, bottom = pv.HotCarrierCell("1.5 eV", "2.3 eV"), pv.Cell("0.7 eV")
    chain = SUN >> top >> bottom
    result = solve(chain, series=[(top, bottom)])
    glow = watts(1.5, np.inf, result[top].temperature.m, result[top].chemical_potential.m)
    passed = absorbed(1e-4, 1.5)[1] - watts(1e-4, 1.5, 300)
    assert result.flow(top.back).power.m == pytest.approx(passed + glow, 1e-6)
    apart = pv.Device(chain).solve({cell: result[cell].voltage for cell in (top, bottom)})
    currents = [apart[cell].current.m for cell in (top, bottom)]
    assert currents == pytest.approx([result.circuits[0].current.m] * 2, 1e-6)


def test_an_assembly_is_cooled_by_its_own_ports_or_as_one_body():
    top, bottom = pv.Cell("1.7 eV"), pv.Cell("1.1 eV")
    paths = top.heat >> bottom.heat >> conductor(20)
    power = solve(SUN >> top >> bottom, paths, series=[(top, bottom)]).power.m
    stack, half = pv.Stack([top, bottom]), conductor(40)
    module = pv.Assembly(stack >> half, ports={"front": stack.front, "heat_out": half.heat_out})
    assert solve(SUN >> stack >> conductor(20)).power.m == pytest.approx(power, 1e-9)
    result = solve(SUN >> module >> conductor(40))
    assert result.power.m == pytest.approx(power, 1e-9)
    assert result[module].heat.m == pytest.approx(result["conductor"].heat.m)


A, B, PATH = pv.Cell("1.7 eV"), pv.Cell("1.1 eV"), conductor(1)


@pytest.mark.parametrize(
    ("chains", "words"),
    [
        ([SUN >> pv.Absorber(0, "free")], "absorber has a free temperature, but no way to lose"),
        ([SUN >> pv.Absorber() >> pv.HeatEngine() >> pv.Mirror()], "mirror .* no way to lose"),
        ([SUN >> pv.Absorber() >> pv.HeatEngine() >> PATH >> pv.Mirror()], "no way to lose"),
        ([SUN >> A, PATH], "conductor gets no heat"),
        ([SUN >> PATH], "heat goes from a hot body"),
        ([SUN >> A >> PATH >> A.heat], "both sides of conductor"),
        ([SUN >> A >> B.heat, A.heat >> B.front], "only one carries heat"),
        ([SUN >> A >> pv.HeatEngine(), A >> pv.Thermoelectric(1)], "feeds two engines"),
        ([SUN >> pv.Stack([A, B]), B >> PATH], "stack.cell_2 is inside stack.* stack.heat"),
        ([pv.HotBody("400 K").heat >> pv.HotBody("500 K").heat], "given different ones"),
    ],
)
def test_heat_that_cannot_flow_as_wired_is_refused(chains, words):
    with pytest.raises(pv.WiringError, match=words):
        solve(*chains)


@pytest.mark.parametrize("given", [20, "20 W", "-1 W/K", "inf W/K"])
def test_a_conductance_is_checked(given):
    with pytest.raises(pv.InputError, match="Conductor conductance must be"):
        pv.Conductor(given)


def test_an_engine_weighs_what_its_temperature_does_to_the_gap():
    def hybrid(temperature):
        cell = pv.Cell("1.42 eV", temperature, gap_coefficient="-0.45 meV/K")
        return solve(DIRECT >> cell >> pv.HeatEngine(0.7))

    kelvin = np.arange(400, 1000)
    free, held = hybrid("free"), hybrid(pv.quantity(kelvin, "K"))
    unheated = held.efficiency * (held["cell"].heat.m > 0)
    assert free.efficiency == pytest.approx(unheated.max(), abs=2e-5)
    assert free["cell"].temperature.m == pytest.approx(kelvin[unheated.argmax()], abs=2)


def test_a_badly_cooled_cell_weighs_it_too():
    cell = pv.Cell("1.42 eV", "free", gap_coefficient="-0.45 meV/K")
    device = pv.Device(DIRECT >> cell >> conductor(np.array([0.5, 1, 100])))
    best = device.solve()
    scan = device.solve(best[cell].voltage * np.linspace(0.9, 1.05, 61)[:, None])
    assert best.efficiency == pytest.approx(scan.efficiency.max(axis=0), abs=1e-6)


def test_a_step_that_would_close_the_gap_does_not_end_the_search():
    def insulated(gap, **options):
        return pv.Device(DIRECT >> pv.Cell(gap, "free", **options) >> conductor(0.5))

    found = insulated("1.9 eV", gap_coefficient="-2 meV/K").solve()["cell"]
    gap = 1.9 - 0.002 * (found.temperature.m - 300)
    steady = insulated(f"{gap} eV").solve(found.voltage)["cell"]
    assert steady.temperature.m == pytest.approx(found.temperature.m, abs=0.01)
    with pytest.raises(pv.InputError, match="closes the gap"):
        solve(
            DIRECT >> pv.Concentrator(1000) >> pv.Cell("0.5 eV", "free", gap_coefficient="-2 meV/K")
        )


def test_an_engine_whose_sink_cannot_keep_up_is_named():
    with pytest.raises(pv.ConvergenceError, match=r"heat_engine must take all.*Conductor"):
        solve(GLOBAL >> pv.Cell("1.7 eV", "310 K") >> pv.HeatEngine() >> conductor(20))


def test_work_from_a_cold_sink_alone_has_no_input():
    warm, cold = pv.Cell("1.6 eV", "300 K"), pv.Cell("0.44 eV", "175 K")
    result = solve(pv.Sun(pv.Spectrum.standard("AM0") * 0) >> warm >> cold)
    assert result.power.m > 0
    assert result.input_power.m == result.efficiency == 0
