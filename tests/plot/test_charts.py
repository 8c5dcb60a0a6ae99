"""Entropy bars, spectra, I-V curves and losses."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
from scipy.integrate import trapezoid

import pvsystem as pv
from pvsystem import plot
from pvsystem.plot import _light

SOME = ["hybrid", "ten cells", "cold sky", "dark", "gaps", "violation", "odd names"]


def entries(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def cell_under_the_sun(gap, **parameters):
    return pv.Device(pv.Sun("AM1.5G") >> pv.Cell(gap, **parameters))


@pytest.mark.parametrize("name", SOME)
def test_entropy_bars_and_spectra_are_legible_and_have_units(name, solved, legible):
    assert any(text.endswith("W/K)") for text in legible(plot.entropy(solved(name))))
    texts = legible(plot.spectra(solved(name)))
    assert "Photon energy (eV)" in texts
    assert any(text.endswith("W/eV)") for text in texts)


def test_entropy_bars_of_several_devices_stand_by_their_components(solved, legible):
    results = {"_first": solved("hybrid"), "$2^$": solved("second filter")}
    ax = plot.entropy(results)
    legible(ax)
    names = [label.get_text() for label in ax.get_yticklabels()]
    assert ax.get_xlabel() == "Entropy generation (W/K)"
    assert [entry.splitlines()[0] for entry in entries(ax)] == [*results, "light"]
    for side, result in zip((-1, 1), results.values(), strict=True):
        drawn = dict.fromkeys(list(result)[1:], 0.0)
        for (bar,) in ax.containers:
            if side * ((place := bar.get_center()[1]) - round(place)) > 0:
                drawn[names[round(place)]] += bar.get_width()
        wanted = {name: result[name].entropy_generation.m for name in drawn}
        assert drawn == pytest.approx(wanted, abs=1e-8)


def test_an_entropy_bar_is_split_by_process_and_a_violation_runs_leftwards(legible):
    class Greedy(pv.Cell):
        def voltage(self, state):
            return 1.1 * state.potential()

    result = pv.Device(pv.Sun("AM1.5G") >> Greedy("1.3 eV", ere=0.01)).solve(strict=False)
    legible(ax := plot.entropy(result))
    light, lost, electrical, _ = (term.m for term in result["greedy"].entropy_by_process.values())
    assert entries(ax) == ["light", "non-radiative", "electrical"]
    assert ax.get_xlim()[0] < electrical < 0
    drawn = [(bar.get_x(), bar.get_width()) for (bar,) in ax.containers]
    assert np.ravel(drawn) == pytest.approx([0, light, light, lost, 0, electrical])


@pytest.mark.parametrize("name", ["hybrid", "gaps", "cold sky"])
def test_the_area_under_an_entropy_spectrum_is_the_process_light(name, solved, legible):
    result = solved(name)
    legible(ax := plot.entropy_spectrum(result))
    factor = {"(W/K/eV)": 1, "(mW/K/eV)": 1e-3}[ax.get_ylabel().split()[-1]]
    assert ax.lines
    for line, entry in zip(ax.lines, entries(ax), strict=True):
        x, y = line.get_data()
        light = np.ravel(result[entry.splitlines()[0]].entropy_by_process["light"].m)
        area = factor * np.sum(np.diff(x) * (y[1:] + y[:-1]) / 2)
        assert area == pytest.approx(light[np.argmax(result.efficiency)], rel=0.02)


def test_an_entropy_spectrum_takes_components_and_the_dark(solved):
    assert len(plot.entropy_spectrum(solved("hybrid"), "up").lines) == 1
    assert not plot.entropy_spectrum(pv.Device(pv.Sun("AM0") >> pv.Mirror()).solve()).lines
    with pytest.raises(pv.InputError, match="did you mean 'silicon'"):
        plot.entropy_spectrum(solved("hybrid"), ["up", "silicn"])


@pytest.mark.parametrize("against", ["energy", "wavelength"])
def test_a_ports_two_spectra_integrate_to_the_powers_on_its_wire(against, solved):
    result = solved("hybrid")
    ax = plot.spectra(result, result.device.components["silicon"].back, against=against)
    assert entries(ax) == ["up.back\n→ silicon.back", "silicon.back\n→ up.back"]
    factor = {"(W/eV)": 1, "(mW/nm)": 1e-3}[ax.get_ylabel().split()[-1]]
    for line, port in zip(ax.lines, ["up.back", "silicon.back"], strict=True):
        x, y = line.get_data()
        area = factor * np.sum(np.diff(x) * (y[1:] + y[:-1]) / 2)
        assert area == pytest.approx(result.flow(port).power.m, rel=0.01)


def test_spectra_take_a_list_of_ports_and_show_a_deficit(solved):
    ax = plot.spectra(solved("hybrid"), ["sun.output", "spectral_splitter.spare"])
    assert entries(ax)[1] == "spectral_splitter.spare\n→ surroundings"
    cold = plot.spectra(solved("cold sky"))
    assert cold.get_ylim()[0] < cold.lines[0].get_ydata().min() < 0


def test_a_narrow_line_does_not_flatten_the_rest_of_the_spectra():
    layer = pv.DownConverter("1.12 eV", linewidth="1 meV")
    ax = plot.spectra(pv.Device(pv.Sun("AM1.5G") >> layer >> pv.Cell("1.12 eV")).solve())
    sun, converted = (line.get_ydata().max() for line in ax.lines[:2])
    assert sun < ax.get_ylim()[1] < 5 * sun < converted


def test_the_glow_of_a_measured_dye_has_one_peak_and_its_power():
    nm = np.arange(450.0, 700.0)
    x, bump = pv.quantity(nm, "nm"), lambda centre: np.exp(-(((nm - centre) / 25) ** 2))
    absorption = pv.Curve(x, pv.quantity(8 * bump(565), "1/cm"))
    plate = pv.PMLSC(absorption, pv.Spectrum(x, bump(605), y_unit="relative photons"))
    result = pv.Device(pv.Sun("6000 K") >> plate >> pv.Absorber(temperature="300 K")).solve()
    glow, entropy = plot.spectra(result, [plate.edge]), plot.entropy_spectrum(result, "absorber")
    for ax in (glow, entropy):
        y = ax.lines[0].get_ydata()
        assert np.abs(np.diff(y)).sum() == pytest.approx(2 * y.max(), rel=0.02)  # up, and down
    x, y = glow.lines[0].get_data()
    assert trapezoid(y, x) == pytest.approx(result.flow(plate.edge).power.m, rel=0.005)


def test_a_sharp_edge_stays_upright_among_the_bands_of_a_measured_curve():
    grey = pv.Filter(pv.Curve(["1 eV", "2 eV"], [0.1, 0.9]))
    result = pv.Device(pv.Sun("6000 K") >> grey >> pv.Filter(pv.Band("1.5 eV"), name="f")).solve()
    x, y = plot.spectra(result, ["f.back"]).lines[0].get_data()
    assert not y[x < 1.5].any()
    assert y[x > 1.5][0] == pytest.approx(result.flow("f.back").spectrum("1.501 eV")[1].m, rel=0.02)


def test_an_iv_curve_is_drawn_with_its_figures_and_its_best_point(solved, legible):
    curve = solved("single").device.iv()
    ax = plot.iv(curve)
    assert {"Voltage (V)", "Current (A)"} <= set(legible(ax))
    assert "Voc 1.08 V, Isc 350 A, fill factor 0.889" in ax.get_title("left")
    line = ax.lines[-1]
    np.testing.assert_array_equal(line.get_data(), [curve.voltage.m, curve.current.m])
    (dot,) = line.get_xydata()[line.get_markevery()]
    assert dot.prod() == pytest.approx(curve.maximum_power.m, rel=1e-3)


def test_a_sample_far_from_maximum_power_gets_no_dot(solved):
    assert plot.iv(solved("single").device.iv(points=3)).lines[-1].get_marker() == "None"


def test_the_curve_of_a_cell_facing_a_cold_sky_shows_its_knee(solved):
    ax = plot.iv(solved("cold sky").device.iv())
    assert -0.25 < ax.get_xlim()[0] < -0.1
    assert "Voc −10 V" in ax.get_title("left")


def test_several_iv_curves_get_a_legend(solved, legible):
    pair = cell_under_the_sun(pv.quantity(np.array([1.1, 1.6]), "eV")).iv()
    ax = plot.iv({"_pair": pair, "dark $^$": solved("dark").device.iv()})
    legible(ax)
    labels = [entry.splitlines()[0] for entry in entries(ax)]
    assert labels == ["_pair at index (0,)", "_pair at index (1,)", "dark $^$"]
    np.testing.assert_array_equal(ax.lines[2].get_ydata(), pair.current.m[:, 1])


def test_losses_stack_up_to_all_the_light_with_the_work_at_the_bottom(legible):
    gaps = np.linspace(2.5, 0.8, 18)
    result = cell_under_the_sun(pv.quantity(gaps, "eV"), ere=0.01).solve()
    ax = plot.losses(result)
    assert "Band gap (eV)" in legible(ax)
    assert entries(ax) == [*(k for k in result["cell"].losses if k != "resistive"), "work"]

    def top(layer):
        outline = layer.get_paths()[0].vertices
        return np.array([outline[outline[:, 0] == gap, 1].max() for gap in gaps])

    assert top(ax.collections[0]) == pytest.approx(100 * result.efficiency)
    assert top(ax.collections[-1]) == pytest.approx(100)


def test_a_negative_loss_hangs_below_the_axis():
    gaps = pv.quantity(np.linspace(0.5, 1.5, 5), "eV")
    result = cell_under_the_sun(gaps, multiplicity=2).solve(voltage="0.45 V", strict=False)
    losses = [result.power, *result["cell"].losses.values()]
    gains = sum(np.minimum(loss.m, 0) for loss in losses) / result["cell"].input_power.m
    assert plot.losses(result).get_ylim()[0] == pytest.approx(100 * gains.min())
    assert gains.min() < 0


@pytest.mark.parametrize("name", ["three cells", "cold sky"])
def test_losses_at_one_gap_are_bars(name, solved, legible):
    result = solved(name)
    cell = list(result)[-1]
    ax = plot.losses(result, cell)
    assert "Power (W)" in legible(ax)
    wanted = [result[cell].power.m, *(loss.m for loss in result[cell].losses.values())]
    assert [bar.get_width() for bar in ax.patches] == pytest.approx(wanted, abs=1e-6)


def test_each_chart_draws_on_the_axes_given_and_leaves_the_settings_alone(solved):
    result, before = solved("single"), dict(plt.rcParams)
    figure, row = plt.subplots(1, 6)
    draws = [plot.graph, plot.sankey, plot.entropy, plot.spectra, plot.losses, plot.iv]
    for draw, subject, ax in zip(draws, [result] * 5 + [result.device.iv()], row, strict=True):
        assert draw(subject, ax=ax) is ax
    assert plt.get_fignums() == [figure.number]
    assert dict(plt.rcParams) == before


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda s: plot.graph(pv.Cell("1 eV")), "a Device or a Result"),
        (lambda s: plot.graph(s("single"), ax=plt.figure()), "ax must be one matplotlib Axes"),
        (lambda s: plot.sankey(s("single").device), r"device\.solve\(\)"),
        (lambda s: plot.sankey(s("single"), "exery"), "did you mean 'exergy'"),
        (lambda s: plot.entropy([s("single")]), "mapping from labels"),
        (lambda s: plot.entropy({}), "at least one"),
        (lambda s: plot.spectra(s("single"), "cell.frnt"), "did you mean 'cell.front'"),
        (lambda s: plot.spectra(s("single"), []), "name a port"),
        (lambda s: plot.spectra(s("single"), against="nm"), "energy, wavelength"),
        (lambda s: plot.iv(s("single")), r"device\.iv\(\)"),
        (lambda s: plot.iv(s("gaps").device.iv(points=3)), "but got 41"),
        (lambda s: plot.losses(s("three cells")), "stack.cell_1, stack.cell_2"),
        (lambda s: plot.losses(s("single"), "sun"), "one of cell"),
        (lambda s: plot.losses(s("solar thermal")), "there is none"),
    ],
)
def test_bad_input_is_refused_with_the_fix(draw, message, solved):
    with pytest.raises(pv.InputError, match=message):
        draw(solved)


def test_losses_against_gap_refuse_a_second_axis_and_the_dark():
    gaps = pv.quantity(np.array([1.0, 1.5]), "eV")
    with pytest.raises(pv.InputError, match="only axis"):
        plot.losses(cell_under_the_sun(gaps, ere=np.array([[1], [0.1]])).solve())
    with pytest.raises(pv.InputError, match="no net light"):
        plot.losses(pv.Device(pv.Sky("3 K") >> pv.ThermoradiativeCell(gaps / 10)).solve())


def test_the_default_spectra_show_the_light_that_an_up_converter_sends_back(legible):
    up = pv.ElectronicUpConverter("1.5 eV", "0.6 eV", name="up")
    result = pv.Device(pv.Sun("6000 K") >> pv.Concentrator(100) >> pv.Cell("1.5 eV") >> up).solve()
    ax = plot.spectra(result)
    assert "up.front\n→ cell.back" in legible(ax)
    *_, back = ax.lines
    assert (back.get_color(), back.get_linestyle()) == (ax.lines[2].get_color(), "--")
    drawn = trapezoid(back.get_ydata(), back.get_xdata())
    unit = ax.get_ylabel().partition("(")[2].removesuffix("/eV)")
    assert drawn == pytest.approx(result.flow(up.front).power.m_as(unit), rel=1e-2)


def test_returning_light_that_is_too_faint_to_see_is_left_out():
    dim = pv.Device(pv.Sun("6000 K") >> pv.Absorber(temperature="300.1 K"))
    assert len(plot.spectra(dim.solve()).lines) == 1


def test_a_curve_is_drawn_per_area_on_request(solved, legible):
    ax = solved("single").device.iv().plot(density=True)
    assert "Current density (mA/cm²)" in legible(ax)
    assert ax.lines[-1].get_ydata()[0] == pytest.approx(35.03, abs=0.01)


def test_a_spectrum_on_its_own_is_drawn_with_the_area_of_its_irradiance():
    kelvin = np.array([3000, 6000])
    laser = pv.Spectrum.line("532 nm", "500 W/m2")
    _, ax = plt.subplots()
    _light.spectrum(pv.Spectrum.blackbody(pv.quantity(kelvin, "K"), "0.3 deg") + laser, ax)
    assert ax.get_ylabel() == "Spectral irradiance (kW/m²/eV)"
    areas = [1e3 * trapezoid(line.get_ydata(), line.get_xdata()) for line in ax.lines]
    stefan = 5.670374e-8 * kelvin**4 * np.sin(np.radians(0.3)) ** 2
    assert areas == pytest.approx(stefan + 500, rel=1e-3)
