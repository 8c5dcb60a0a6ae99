"""Optics from a table over angle and photon energy."""

import material_quadrature as sums
import numpy as np
import pytest
import tmm
from random_materials import coating, stop_band

import pvsystem as pv
from pvsystem.testing import check_component

SUN = pv.Sun(pv.Spectrum(pv.quantity(sums.ROWS, "nm"), pv.quantity(sums.GLOBAL, "W/m^2/nm")))
"""AM1.5G, all of it from the sun's disc."""
X, ANGLES = pv.quantity([1.0, 2.0], "eV"), pv.quantity([0, 90], "deg")
pytestmark = pytest.mark.filterwarnings("error")


def figures(optic, cell, light=SUN):
    device = pv.Device(light >> optic >> cell)
    best, opened, shorted = (device.solve(v)[cell] for v in (None, "open", "short"))
    return best.power.m, opened.voltage.m, shorted.current.m


def behind(table, share, textured):
    """The figures of a radiative cell that absorbs `share`, by sums over 200 cones."""
    degrees = np.degrees(np.arcsin(np.sqrt((np.arange(200) + 0.5) / 200)))
    glows = slice(np.searchsorted(sums.NM, 700), np.searchsorted(sums.NM, 1000))
    normal = table(sums.EV, "0 deg")
    passed = table(sums.EV[glows], pv.quantity(degrees[:, None], "deg"))
    if textured:
        mean = np.interp(sums.NM, sums.NM[glows], passed.mean(axis=0))
        kept = share / (1 - (1 - share) * (1 - mean))
        return sums.figures(normal * kept @ sums.SUN, mean * kept @ sums.ambient(300))
    light = normal * share / (1 - (1 - share) * (1 - normal)) @ sums.SUN
    leaving = passed * share[glows] / (1 - (1 - share[glows]) * (1 - passed))
    return sums.figures(light, leaving.mean(axis=0) @ sums.ambient(300)[glows])


@pytest.fixture(scope="module")
def bragg():
    indices = [1, *[2.4, 1.5] * 5, 2.4, 1]
    thicknesses = [np.inf, *(1080 / 4 / n for n in indices[1:-1]), np.inf]
    nm, degrees = np.linspace(280, 1000, 61), np.array([0, 20, 35, 50, 70, 89])
    table = [
        [tmm.unpolarized_RT(indices, thicknesses, angle, x)["T"] for x in nm]
        for angle in np.radians(degrees)
    ]
    return pv.AngularCurve(pv.quantity(nm, "nm"), pv.quantity(degrees, "deg"), table)


@pytest.mark.parametrize("trapping", ["mirror", "lambertian"])
def test_filters_on_thin_gaas_against_sums_over_angle(bragg, trapping):
    cell = pv.MaterialCell("GaAs", "0.3 um", trapping, auger=False)
    share = sums.absorptance(trapping, *sums.gaas_optics(), 0.3e-4) + 1e-15
    for table in (bragg, coating(1.3)):
        power, voltage, current = figures(pv.Filter(table), cell)
        expected = behind(table, share, trapping == "lambertian")
        assert (power, current) == pytest.approx(expected[::2], rel=2e-3)
        assert voltage == pytest.approx(expected[1], abs=5e-4)


def test_it_chooses_the_edges_for_a_cell_that_has_but_one():
    found = figures(pv.Filter(coating(1.3)), pv.Cell("1.42 eV"))
    expected = behind(coating(1.3), 1.0 * (sums.EV > 1.42), False)
    assert found == pytest.approx(expected, rel=5e-4)


@pytest.mark.parametrize("cone", [2, 40])
def test_a_step_in_angle_is_the_ideal_surface(cone):
    angles = pv.quantity([0, cone, cone + 1e-5, 90], "deg")
    table = pv.AngularCurve(pv.quantity([0.1, 9], "eV"), angles, [[1, 1], [1, 1], [0, 0], [0, 0]])
    cell = pv.MaterialCell("GaAs", "0.1 um", "mirror")
    ideal = figures(pv.AngularSelectiveSurface(f"{cone} deg"), cell)
    for optic in (
        pv.Filter(table),
        pv.AngularSelectiveSurface(transmittance=table),
        pv.AngularSelectiveSurface("0 deg", band=1 - table),
    ):
        assert figures(optic, cell) == pytest.approx(ideal, rel=1e-4)


def test_an_oblique_sun_meets_the_table_at_its_own_angle():
    table = pv.AngularCurve(pv.quantity([0.1, 9], "eV"), ANGLES, [[1, 1], [0.1, 0.1]])
    sun, cell = pv.Sun("AM1.5D", incidence=pv.quantity([0, 33, 60], "deg")), pv.Cell("1.1 eV")
    passed = figures(pv.Filter(table), cell, sun)[2] / figures(pv.Filter(1), cell, sun)[2]
    assert passed == pytest.approx([1, 0.67, 0.4], abs=2e-3)


def test_a_table_of_reflectance_leaves_the_rest_as_heat():
    table = pv.AngularCurve(X, ANGLES, [[0.2, 0.2], [1, 1]], 0.2, measures="reflectance")
    for optic, heat in [(pv.Mirror(table), 0.8), (pv.Filter(0.5, table), 0.3)]:
        result = pv.Device(SUN >> optic).solve()
        assert result[optic].heat.m / result.input_power.m == pytest.approx(heat, abs=2e-3)


@pytest.mark.parametrize("more", [{}, {"transmittance": 1}], ids=str)
def test_a_measured_reflectance_is_a_share_of_all_the_light_on_a_selective_surface(more):
    measured = pv.Curve(["0.1 eV", "9 eV"], [0.3, 0.3], measures="reflectance")
    surface = pv.AngularSelectiveSurface("0 deg", 0.5, measured, **more)
    result = pv.Device(SUN >> surface).solve()
    assert result.flow(surface.front).power.m == pytest.approx(0.3 * result.input_power.m)


def test_arrays_of_edges_and_cones_give_what_single_values_give():
    def power(gap, ratio):
        light = SUN >> pv.Concentrator(ratio) >> pv.Filter(coating(1.3))
        return pv.Device(light >> pv.Cell(pv.quantity(gap, "eV"))).solve().power.m

    together = power(np.array([1.2, 1.45]), np.array([3.0, 20000]))
    assert together == pytest.approx([power(1.2, 3), power(1.45, 20000)], rel=1e-8)


def test_a_filter_with_a_table_passes_the_check_of_components():
    assert check_component(pv.Filter(coating(1.3), 0.9), trials=2) is None


@pytest.mark.parametrize("wrong", [{"trials": -1}, {"trials": 2.5}, {"seed": -1}], ids=str)
def test_the_check_does_not_blame_a_component_for_its_own_arguments(wrong):
    with pytest.raises(pv.InputError, match=f"^{next(iter(wrong))} must be a whole number"):
        check_component(pv.Filter(0.5), **wrong)


def test_its_values():
    expected = stop_band(1.35, 30, 1.3)
    assert coating(1.3)("1.35 eV", "30 deg") == pytest.approx(expected, abs=1e-3)
    assert (1 - coating(1.3))(1.35, "30 deg") == pytest.approx(1 - expected, abs=1e-3)


@pytest.mark.parametrize(
    ("head", "options"),
    [
        ("wavelength (nm),T 80° (%),T 0° (%)\n", {}),
        ("wavelength (nm),80 deg,0 deg\n", {"y_unit": "percent"}),
        ("nm,80,0\n", {"y_unit": "percent"}),
        ("nm,T_80 (%),T_0 (%)\n", {}),
        ("", {"x_unit": "nm", "y_unit": "percent", "angles": ["80 deg", "0 deg"]}),
    ],
)
def test_files(tmp_path, head, options):
    (path := tmp_path / "filter.csv").write_text(head + "400,10,90\n600,20,80\n800,30,70", "utf-8")
    table = pv.AngularCurve.read(path, **options)
    assert table("500 nm", "20 deg") == pytest.approx(0.75 * 0.85 + 0.25 * 0.15)


def test_angles_that_stop_short_warn():
    with pytest.warns(pv.DataWarning, match="from 0° to 60°"):
        pv.AngularCurve(X, ["0 deg", "60 deg"], np.ones((2, 2)))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: pv.AngularCurve(X, ANGLES, np.ones((3, 2))), r"a row for each angle.*\(2, 2\)"),
        (lambda: pv.AngularCurve(X, [0, 90], np.ones((2, 2))), "angles: the array needs a unit"),
        (lambda: pv.AngularCurve(X, ["5 deg"] * 2, np.ones((2, 2))), "all different"),
        (lambda: pv.AngularCurve(X, ANGLES, np.full((2, 2), 50)), "between 0 and 1"),
        (lambda: pv.Diffuser(coating(1.3)), "Diffuser transmittance.*depends on the angle"),
        (lambda: pv.Cell("1 eV", absorptance=coating(1.3)), "depends on the angle"),
        (
            lambda: pv.Filter(pv.AngularCurve(X, ANGLES, np.ones((2, 2)), measures="reflectance")),
            "measures reflectance, not transmittance",
        ),
        (pv.AngularSelectiveSurface, "needs a half_angle"),
    ],
)
def test_errors(make, message):
    with pytest.raises(pv.InputError, match=message):
        make()
