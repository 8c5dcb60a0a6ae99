"""Cells from an EQE, against quadrature of the reciprocity relation."""

import pickle
import warnings

import attrs
import numpy as np
import pytest
from scipy import constants

import pvsystem as pv
from pvsystem.testing import check_component

pytestmark = pytest.mark.filterwarnings("error::pvsystem.DataWarning")

KT = 300 * constants.k / constants.e
BLACK = 2 * np.pi * constants.e**4 / (constants.h**3 * constants.c**2)  # A/m² per eV³
SUN = pv.Sun("AM1.5G")
FINE = np.linspace(0.8, 4.5, 370_001)
SUNLIGHT = SUN.spectrum.spectral_irradiance(pv.quantity(FINE, "eV")).m / FINE  # A/m² per eV
ROWS = np.append(np.arange(0.9, 2.2, 0.004), np.arange(2.2, 3.51, 0.05))


def reciprocity(eqe):
    """Jsc in A/m² and the radiative Voc in V, of an EQE given on `FINE`."""
    current = np.sum(eqe * SUNLIGHT) * 1e-5
    dark = np.sum(eqe * BLACK * FINE**2 * np.exp(-FINE / KT)) * 1e-5
    return current, KT * np.log1p(current / dark)


def edge(energy, gap=1.6, urbach=0.012, height=0.85):
    """A sigmoid, which is steepest at `gap` and has an exponential tail."""
    return height / (1 + np.exp((gap - energy) / urbach)) * (energy <= ROWS[-1])


def curve(values, energy=ROWS):
    return pv.Curve(pv.quantity(energy, "eV"), np.clip(values, 0, 1))


def figures(*parts, name=None, source=SUN):
    chain = source
    for part in parts:
        chain = chain >> part
    device, key = pv.Device(chain), name or parts[-1]
    return device.solve("short")[key].current.m, device.solve("open")[key].voltage.m


def assert_close(found, expected, current=3e-4, voltage=5e-4):
    assert found[0] == pytest.approx(expected[0], rel=current)
    assert found[1] == pytest.approx(expected[1], abs=voltage)


CLEAN = curve(edge(ROWS))
EXPECTED = reciprocity(edge(FINE))


def test_clean_data_is_used_as_it_is_and_its_far_tail_does_not_cap_the_voltage():
    cell = pv.MeasuredCell(CLEAN)
    assert EXPECTED[1] > ROWS[0] + 0.3
    assert_close(figures(cell), EXPECTED)
    assert cell.bandgap.m == pytest.approx(1.6, abs=1e-3)
    assert cell.urbach_energy is cell.urbach_range is None
    assert cell.absorptance is CLEAN


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("step", [1e-4, 4e-3, 1e-2])
@pytest.mark.parametrize(("offset", "noise"), [(1e-3, 0), (0, 3e-4), (1e-4, 1e-4)])
def test_a_noise_floor_does_not_ruin_the_voltage(seed, step, offset, noise):
    rng = np.random.default_rng(seed)
    energy = np.append(np.arange(1.1 + step * rng.random(), 1.8, step), ROWS[ROWS > 1.81])
    values = edge(energy) + offset + noise * rng.normal(size=len(energy))
    with pytest.warns(pv.DataWarning, match="noise floor.*An Urbach tail of"):
        cell = pv.MeasuredCell(curve(values, energy))
    assert cell.urbach_energy.m_as("meV") == pytest.approx(12, rel=0.12)
    assert 1.45 < cell.urbach_range.m[0] < cell.urbach_range.m[1] < 1.6
    assert cell.bandgap.m == pytest.approx(1.6, abs=3e-3)
    found = figures(cell) if seed == 0 else reciprocity(cell.eqe(FINE))
    assert_close(found, EXPECTED, 2e-3, 2e-3)


def test_the_noise_floor_is_kept_on_request_with_a_warning_and_fitted_without_one():
    noisy = curve(edge(ROWS) + 1e-3 * (ROWS > 1.3))
    with pytest.warns(pv.DataWarning, match="EQE of top: its noise floor.*Voc rests on that"):
        kept = pv.MeasuredCell(noisy, "measured", name="top")
    assert_close(figures(kept), reciprocity(noisy(FINE)), voltage=2e-3)
    assert figures(kept)[1] < EXPECTED[1] - 0.08
    assert figures(pv.MeasuredCell(noisy, "urbach"))[1] == pytest.approx(EXPECTED[1], abs=2e-3)


def test_data_that_stops_too_early_is_continued():
    rows = ROWS[ROWS > 1.567]
    with pytest.warns(pv.DataWarning, match="stops too early.*An Urbach tail of"):
        cell = pv.MeasuredCell(curve(edge(rows), rows))
    assert_close(figures(cell), EXPECTED, voltage=1.5e-3)
    with pytest.warns(pv.DataWarning, match="stops too early.*Voc rests on that"):
        cell = pv.MeasuredCell(curve(edge(rows), rows), "measured")
    assert figures(cell)[1] > EXPECTED[1] + 3e-3


def test_a_step_gives_the_ideal_cell():
    with pytest.warns(pv.DataWarning, match="stops too early, at 1.340 eV, where it is still 1"):
        cell = pv.MeasuredCell(curve([1, 1], [1.34, 5]))
    assert cell.bandgap.m == pytest.approx(1.34, abs=1e-3)
    assert pv.Device(SUN >> cell).solve().efficiency == pytest.approx(0.3368, abs=1e-4)


def test_a_floor_under_an_edge_too_sharp_to_fit_is_cut_off():
    with pytest.warns(pv.DataWarning, match="noise floor.*Too few rows"):
        cell = pv.MeasuredCell(curve([1e-3, 1e-3, 1e-3, 1, 1], [1.0, 1.2, 1.339, 1.341, 5]))
    assert_close(figures(cell), reciprocity(1.0 * (FINE >= 1.34)), 1e-3)


def test_a_chosen_range_keeps_a_shoulder_below_the_edge():
    def shouldered(energy):
        return edge(energy) + edge(energy, 1.45, 0.008, 0.003)

    cell = pv.MeasuredCell(curve(shouldered(ROWS) + 1e-8), ("900 nm", "1.42 eV"))
    assert cell.urbach_energy.m == pytest.approx(8, rel=0.03)
    assert cell.urbach_range.m == pytest.approx([1.38, 1.42], abs=5e-3)
    assert_close(figures(cell), reciprocity(shouldered(FINE)), voltage=1e-3)


def test_a_tail_wider_than_kT_is_reported():
    with pytest.warns(pv.DataWarning, match="falls too slowly"):
        cell = pv.MeasuredCell(curve(edge(ROWS, urbach=0.035)), "urbach")
    with pytest.warns(pv.DataWarning, match="'tail' is dilute, but .* its end at 0.900 eV"):
        found = figures(cell)
    assert_close(found, reciprocity(edge(FINE, urbach=0.035) * (FINE > 0.9)))


@pytest.mark.parametrize("thickness", [20e-9, 500e-9, 20e-6])
@pytest.mark.parametrize("urbach", [0.005, 0.015])
def test_a_film_with_an_urbach_edge(thickness, urbach):
    u = (FINE - 1.55) / urbach
    alpha = 1e6 * np.where(u < 0, np.exp(np.minimum(u, 0)), np.sqrt(1 + 2 * np.abs(u)))
    film = pv.Curve.urbach("1.55 eV", f"{urbach} eV", f"{thickness} m")
    assert_close(
        figures(pv.MeasuredCell(film)), reciprocity(-np.expm1(-alpha * thickness)), 3e-4, 1e-3
    )


@pytest.mark.parametrize(
    "make", [pv.MeasuredCell, lambda film: pv.Cell("1.1 eV", absorptance=film)]
)
def test_a_beer_lambert_wafer_with_an_indirect_gap(make):
    def alpha(energy):
        return 4e5 * np.maximum(energy - 1.1, 0) ** 2

    energy = np.arange(1.0, 4.6, 0.001)
    wafer = pv.Curve(pv.quantity(energy, "eV"), pv.quantity(alpha(energy), "1/m")).through("200 um")
    assert_close(figures(make(wafer)), reciprocity(-np.expm1(-alpha(FINE) * 200e-6)))


def test_ere_costs_kT_times_its_logarithm():
    expected = EXPECTED[0], EXPECTED[1] + KT * np.log([1, 1e-2, 1e-4])
    found = figures(pv.MeasuredCell(CLEAN, ere=[1, 1e-2, 1e-4]))
    assert_close(found, expected)


@pytest.mark.parametrize(
    "argument",
    [
        {"temperature": "350 K"},
        {"series_resistance": "5 ohm cm^2"},
        {"shunt_resistance": "1 ohm m^2"},
    ],
    ids=str,
)
def test_the_other_losses_of_a_cell_apply(argument):
    plain, lossy = (pv.Device(SUN >> pv.MeasuredCell(CLEAN, **a)).solve() for a in ({}, argument))
    assert lossy.power < 0.998 * plain.power


def test_the_gap_moves_the_split_of_the_losses_and_nothing_else():
    cells = pv.MeasuredCell(CLEAN), pv.MeasuredCell(CLEAN, bandgap="1.5 eV")
    derived, given = (pv.Device(SUN >> cell).solve()[cell] for cell in cells)
    assert given.power == derived.power
    moved = (given.losses["thermalisation"] - derived.losses["thermalisation"]).m
    assert moved == pytest.approx(0.1 * EXPECTED[0], rel=0.01)
    assert (sum(derived.losses.values()) + derived.power).m == pytest.approx(1000.371, rel=1e-5)


def test_only_the_stated_transmittance_reaches_a_cell_behind():
    behind = pv.Cell("1.1 eV", bifacial=True)
    with pytest.raises(pv.InputError, match="give its transmittance, or use MeasuredStack"):
        figures(pv.MeasuredCell(CLEAN), behind)
    for share, passed in (
        (pv.Band("0 eV", "1.4 eV", 0.8), 0.8 * (FINE < 1.4)),
        (1, 1 - edge(FINE)),
    ):
        found = figures(pv.MeasuredCell(CLEAN, transmittance=share), behind)[0]
        assert found == pytest.approx(reciprocity(passed * (FINE >= 1.1))[0], rel=3e-4)


def test_what_is_not_reflected_becomes_heat():
    cell = pv.MeasuredCell(CLEAN, reflectance=[0, 0.5])
    result = pv.Device(SUN >> cell).solve("short")[cell]
    unused = 1000.371 - np.sum(edge(FINE) * SUNLIGHT * FINE) * 1e-5
    assert result.light_out.m == pytest.approx([0, unused / 2], abs=0.1)


def test_a_measured_reflectance_is_a_share_of_all_the_light():
    coating = pv.Curve(["0.3 eV", "4.5 eV"], [0.1, 0.1], measures="reflectance")
    cell = pv.MeasuredCell(CLEAN, reflectance=coating)
    assert pv.Device(SUN >> cell).solve("short")[cell].light_out.m == pytest.approx(
        100.04, abs=0.02
    )


def test_the_eqe_shifts_with_the_gap():
    kelvin = np.array([250, 300, 380])
    arguments = {"temperature": pv.quantity(kelvin, "K"), "ere": 0.01}
    found = figures(pv.MeasuredCell(CLEAN, gap_coefficient="-0.5 meV/K", **arguments))
    for point, shift in enumerate(-5e-4 * (kelvin - 300)):
        moved = pv.MeasuredCell(curve(edge(ROWS), ROWS + shift), **arguments)
        assert_close(np.array(found)[:, point], np.array(figures(moved))[:, point])
    assert found[0][2] > 1.03 * found[0][1]


def test_the_eqe_follows_a_free_temperature_in_a_stack_too():
    arguments = {"gap_coefficient": "-0.5 meV/K", "temperature": "free"}
    cell = pv.MeasuredCell(CLEAN, **arguments)
    found = pv.Device(SUN >> cell, cell.heat >> pv.Conductor("2 W/m^2/K")).solve("short")[cell]
    shift = -5e-4 * (found.temperature.m - 300)
    expected = reciprocity(edge(FINE - shift))[0]
    assert shift < -0.02
    assert found.current.m == pytest.approx(expected, rel=3e-4)
    held = arguments | {"temperature": found.temperature}
    stack = pv.MeasuredStack([CLEAN, curve(edge(ROWS, 1.1, height=0.1))], series=False, **held)
    assert figures(stack, name="measured_stack.cell_1")[0] == pytest.approx(expected, rel=3e-4)


@pytest.mark.parametrize("peak", [1.02, 1.26, 1.9])
def test_an_eqe_above_one_makes_a_lawful_cell_that_multiplies_carriers(peak):
    def fission(energy):
        return edge(energy, 1.1) + (peak - 0.85) * np.exp(-(((energy - 2.4) / 0.2) ** 2))

    rows = np.arange(0.8, 3.45, 0.004)
    cell = pv.MeasuredCell(pv.Curve(pv.quantity(rows, "eV"), fission(rows), measures="eqe"))
    assert_close(figures(cell), reciprocity(fission(FINE) * (rows[-1] > FINE)))
    result = pv.Device(SUN >> cell).solve()[cell]
    assert min(term.m for term in result.entropy_by_process.values()) >= 0
    assert (sum(result.losses.values()) + result.power).m == pytest.approx(1000.371, rel=1e-5)
    assert check_component(attrs.evolve(cell, transmittance=1)) is None


def test_a_singlet_fission_cell_from_its_file(tmp_path):
    rows = "400,60\n500,85\n600,100\n670,126\n700,90\n750,10\n800,0.1\n"
    (path := tmp_path / "fission.csv").write_text("Wavelength (nm),EQE (%)\n" + rows)
    with pytest.warns(pv.DataWarning, match="too far apart"):
        cell = pv.MeasuredCell(pv.Curve.read(path))
    assert figures(cell)[0] == pytest.approx(200.2, abs=0.05)


def test_a_bifacial_cell_emits_from_both_faces_and_into_the_medium_behind():
    found = figures(pv.MeasuredCell(CLEAN, bifacial=True, back_index=[1, 2]))
    assert_close(found, (EXPECTED[0], EXPECTED[1] - KT * np.log([2, 5])))


@pytest.mark.parametrize("bifacial", [False, True])
def test_an_uncoupled_cell_neither_glows_backwards_nor_wastes_the_glow_behind_it(bifacial):
    top = pv.MeasuredCell(CLEAN, transmittance=1, bifacial=bifacial, back_index=2, name="top")
    stack = pv.Stack([top, "1.7 eV"], series=False, coupling=False)
    assert_close(figures(stack, name=top), EXPECTED)
    # The cell behind loses only the glow that passes, so it has the voltage of that share.
    expected = reciprocity((1 - edge(FINE)) * (FINE >= 1.7))
    stack = pv.Stack([attrs.evolve(top, back_index=1), "1.7 eV"], series=False, coupling=False)
    assert_close(figures(stack, name="stack.cell"), expected)


def test_it_is_in_equilibrium_in_the_dark():
    cell = pv.MeasuredCell(CLEAN, transmittance=0.3, reflectance=0.5)
    result = pv.Device(pv.HotBody("300 K") >> cell >> pv.Mirror()).solve()
    assert abs(result.power.m) + abs(result[cell].heat.m) < 1e-9


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"eqe": pv.Band("1 eV")}, "must be a Curve"),
        ({"eqe": pv.Curve.urbach("1 eV", "9 meV")}, "give the thickness"),
        ({"eqe": curve([0, 0], [1, 2])}, "above zero somewhere"),
        ({"eqe": pv.Curve(["1 eV", "2 eV"], [0, 1], outside=0.1)}, "outside=0"),
        ({"eqe": curve([0, 1, 1], [1, 1.1, 2]), "tail": "urbach"}, "no Urbach tail can be fitted"),
        ({"tail": ("1.501 eV", "1.502 eV")}, "no Urbach tail can be fitted"),
        ({"eqe": curve([0, 1, 1], [1, 1.1, 2]), "tail": "gaussian"}, "no Gaussian tail"),
        ({"tail": "fit"}, 'tail must be "auto"'),
        ({"tail": True}, 'tail must be "auto"'),
        ({"tail": ["1 eV"]}, "two photon energies"),
        ({"tail": (1.5, 1.55)}, "needs a unit"),
        ({"multiplicity": 2}, "no multiplicity"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(pv.InputError, match=message):
        pv.MeasuredCell(**{"eqe": CLEAN} | arguments)


def sub_cells(energy):
    """Three EQEs that overlap, and add up to well under 1."""
    top = edge(energy, 1.9, 0.011, 0.7)
    middle = edge(energy, 1.45, 0.008, 0.9) * (1 - top / 0.8)
    return top, middle, edge(energy, 1.1, 0.01, 0.8) * (0.92 - top - middle)


@pytest.mark.parametrize(("floor", "current", "voltage"), [(0, 3e-4, 8e-4), (1e-4, 2e-3, 2e-3)])
def test_each_sub_cell_has_the_current_and_the_voltage_of_its_own_eqe(floor, current, voltage):
    curves = [curve(values + floor) for values in sub_cells(ROWS)]
    stack = pv.MeasuredStack(curves, series=False, tail="urbach", name="s")
    for number, eqe in enumerate(sub_cells(FINE), start=1):
        assert_close(figures(stack, name=f"s.cell_{number}"), reciprocity(eqe), current, voltage)
    assert [cell.bandgap.m for cell in stack.cells] == pytest.approx([1.9, 1.45, 1.1], abs=3e-3)


def test_in_series_the_voltages_add_and_the_least_current_flows():
    cells = [
        pv.MeasuredCell(curve(v), ere=e)
        for v, e in zip(sub_cells(ROWS), (1, 0.1, 0.01), strict=True)
    ]
    currents, voltages = zip(*map(reciprocity, sub_cells(FINE)), strict=True)
    stack = pickle.loads(pickle.dumps(pv.MeasuredStack(cells)))
    assert_close(figures(stack), (min(currents), sum(voltages) + KT * np.log(1e-3)), voltage=2e-3)


def test_the_last_transmittance_is_that_of_the_whole_stack():
    top, middle, _ = map(curve, sub_cells(ROWS))
    stack = pv.MeasuredStack([top, pv.MeasuredCell(middle, transmittance=0.05)])
    result = pv.Device(SUN >> stack).solve("short")
    assert result.flow("measured_stack.back").power.m == pytest.approx(0.05 * 1000.371, rel=1e-4)


def test_eqes_that_cannot_come_from_one_stack():
    with pytest.raises(pv.InputError, match=r"add up to 1\.700.*not measured in one stack"):
        pv.MeasuredStack([CLEAN, CLEAN])


@pytest.mark.parametrize("echo", [0.03, 0.3])
def test_sub_cells_whose_eqes_add_up_to_over_one_keep_their_currents_and_voltages(echo):
    def eqes(energy):
        top = edge(energy, 1.85)
        return top, edge(energy, 1.42, 0.01, 1) * (0.99 - top + echo * top)

    with pytest.warns(pv.DataWarning, match="taken for cross-talk"):
        stack = pv.MeasuredStack([curve(values) for values in eqes(ROWS)], series=False, name="s")
    for number, eqe in enumerate(eqes(FINE), start=1):
        assert_close(figures(stack, name=f"s.cell_{number}"), reciprocity(eqe), voltage=2e-3)
    assert pv.Device(SUN >> stack).solve().entropy_generation.m > 0


def test_the_currents_of_a_tandem_with_cross_talk():
    nm = pv.quantity(np.arange(400, 941, 10), "nm")
    energy = nm.to("eV", "spectroscopy").m
    top = edge(energy, 1.85)
    bottom = edge(energy, 1.42, 0.01, 1) * (0.9 - 0.75 * top)
    with pytest.warns(pv.DataWarning, match=r"add up to 1\.11.*cross-talk"):
        stack = pv.MeasuredStack([pv.Curve(nm, top), pv.Curve(nm, bottom)], series=False, name="s")
    found = [figures(stack, name=f"s.cell_{number}")[0] for number in (1, 2)]
    assert found == pytest.approx([143.8, 168.4], abs=0.06)


@pytest.mark.parametrize("seed", range(8))
def test_a_random_stack_with_every_flaw_keeps_the_second_law_and_survives_a_file(seed, tmp_path):
    warnings.simplefilter("ignore", pv.DataWarning)
    rng, rows = np.random.default_rng(seed), np.arange(0.7, 3.5, 0.02)
    bump = np.exp(-(((rows - rng.uniform(2, 2.8)) / 0.2) ** 2))
    top = edge(rows, rng.uniform(1.6, 2)) + rng.uniform(0, 0.5) * bump
    bottom = edge(rows, rng.uniform(1, 1.4), height=1) * np.abs(0.9 - rng.uniform(0.7, 1) * top)
    eqes = top + rng.choice([0, 0.02]) * bottom, bottom + 1e-5 * rng.random(len(rows))
    stack = pv.MeasuredStack(
        [pv.Curve(pv.quantity(rows, "eV"), values, measures="eqe") for values in eqes],
        temperature=f"{rng.uniform(200, 400)} K",
        gap_coefficient=f"{rng.uniform(-0.5, 0.5)} meV/K",
        ere=10 ** rng.uniform(-4, 0),
    )
    device = pv.Device(SUN.spectrum * 10 ** rng.uniform(-3, 4) >> stack)
    assert device.solve("open").entropy_generation.m > 0
    pv.save(device, tmp_path / "stack.toml")
    assert pv.load(tmp_path / "stack.toml").solve().power.m == pytest.approx(device.solve().power.m)


@pytest.mark.parametrize("echo", [1e-3, 0.04])
@pytest.mark.parametrize(("floor", "gap"), [(0, 1.42), (1e-6, 1.42), (0, 1.12)])
def test_an_echo_of_the_lower_cell_does_not_set_the_voltage_of_the_upper(echo, floor, gap):
    top = edge(ROWS, 1.85)
    bottom = edge(ROWS, gap, 0.01, 1) * (0.9 - top)
    with pytest.warns(pv.DataWarning) as caught:
        stack = pv.MeasuredStack([curve(top + echo * bottom + floor), curve(bottom)], series=False)
    assert "taken for cross-talk and left out" in str(caught[-1].message)
    found = figures(stack, name="measured_stack.cell_1")
    assert_close(found, reciprocity(edge(FINE, 1.85)), 5e-3, 3e-3)


@pytest.mark.parametrize(
    ("cells", "arguments", "message"),
    [
        (CLEAN, {}, "list of Curves"),
        ([CLEAN, "1.1 eV"], {}, "list of Curves"),
        ([pv.MeasuredCell(CLEAN)], {"ere": 0.1}, "as they are"),
        ([CLEAN], {"bifacial": True}, "no cell is bifacial"),
        ([CLEAN, CLEAN], {"transmittance": 1}, "only the last"),
    ],
)
def test_bad_stacks(cells, arguments, message):
    with pytest.raises(pv.InputError, match=message):
        pv.MeasuredStack(cells, **arguments)


def test_a_real_perovskite_cell(real_files):
    eqe = pv.Curve.read(real_files / "eqe_file.dat", x_unit="eV")
    found = figures(pv.MeasuredCell(eqe))
    assert found[0] == pytest.approx(202.1, abs=0.06)
    assert_close(found, reciprocity(eqe(FINE)))


def test_a_real_tandem_with_noise_floors(real_files):
    curves = [pv.Curve.read(real_files / "WB417n6_C_EQE.csv", column) for column in (1, 2)]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        stack = pv.MeasuredStack(curves, series=False, name="s")
    assert ["noise floor" in str(warning.message) for warning in caught] == [True, True]
    # The rows of each edge end at 690 nm and at 905 nm.
    for number, (current, end) in enumerate([(131.1, 1.797), (127.8, 1.37)]):
        found = figures(stack, name=f"s.cell_{number + 1}")
        assert found[0] == pytest.approx(current, abs=0.05)
        assert found[1] == pytest.approx(
            reciprocity(curves[number](FINE) * (end < FINE))[1], abs=3e-3
        )


@pytest.mark.filterwarnings("error")
def test_eqes_that_add_up_to_one_are_no_cross_talk():
    top = 0.9 * pv.Curve.urbach("1.7 eV", "15 meV").through("2 um")
    bottom = (1 - top) * pv.Curve.urbach("1.1 eV", "10 meV").through("5 um")
    whole, less = (
        pv.Device(pv.Sun("AM1.5G") >> pv.MeasuredStack([top, share * bottom])).solve().efficiency
        for share in (1, 0.9999)
    )
    assert whole == pytest.approx(less, rel=2e-4)
