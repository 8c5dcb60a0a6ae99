"""A printed result says why its number may not be the one that was meant."""

import re

import numpy as np
import pytest

import pvsystem as pv

SUN, SPECTRUM = pv.Sun("AM1.5G"), pv.Spectrum.standard("AM1.5G")
NANOMETRES = pv.quantity([280, 800], "nm")
SHORT, WIDE = pv.Curve(NANOMETRES, [0.9, 0.9]), pv.Curve(pv.quantity([280, 4000], "nm"), [1, 1])


def cell(gap="1.12 eV", **options):
    return pv.Cell(gap, **options)


def diode():
    return pv.ThermoradiativeCell("0.4 eV", "600 K", name="led")


def notes(chain):
    return "\n".join(re.findall(r"(?m)^note +(.*)", str(pv.Device(chain).solve())))


@pytest.mark.parametrize(
    ("chain", "words"),
    [
        (diode() >> cell("0.4 eV"), "led is wired by its back, while its front is open.*led.front"),
        (cell() >> SUN, "cell is wired by its back"),
        (cell() >> pv.Filter(0.9) >> SPECTRUM, "cell is wired by its back"),
        (pv.Concentrator(2) >> SUN, "concentrator is wired by its back"),
        (SUN >> pv.Stack(["1.1 eV", "1.7 eV"]), "stack.cell_2 limits its string.* 442 A in"),
        (SUN >> pv.Stack(["1.1 eV", "1.7 eV"], series=False), "no light that stack.cell_2 can"),
        (SUN >> pv.Filter(pv.Band("0 eV", "1 eV"), 0) >> cell(), "no light that cell can absorb"),
        (SUN >> pv.Filter(SHORT * 0.5) >> cell(), "beyond the table of its transmittance"),
        (SUN >> pv.Filter(SHORT * np.array([0.5, 1])) >> cell(), "beyond the table"),
        (SUN >> pv.SpectralSplitter(1 - SHORT) >> cell(), "beyond the table of its edge"),
        (SUN >> cell(absorptance=pv.Curve(pv.quantity([600, 1200], "nm"), [1, 1])), "beyond"),
    ],
)
def test_a_likely_slip_is_named(chain, words):
    assert re.search(words, notes(chain))


def test_the_share_beyond_a_table_is_that_of_the_spectrum():
    share = (SPECTRUM * pv.Band("0 eV", "800 nm")).irradiance / SPECTRUM.irradiance
    assert notes(SUN >> pv.Filter(SHORT) >> cell()).startswith(
        f"{100 * share.m:.0f} % of the light at filter.front"
    )


@pytest.mark.parametrize(
    "chain",
    [
        diode().front >> cell("0.4 eV"),
        pv.Sky("3 K") >> pv.ThermoradiativeCell("0.1 eV"),
        SUN >> pv.Stack(["1.9 eV", "1.4 eV", "0.7 eV"], index=3.5),
        pv.Sun("AM1.5D") >> pv.AngularSelectiveSurface("1 deg") >> pv.Stack(["1.4 eV", "1.1 eV"]),
        pv.Sun("AM1.5D") >> pv.AngularSelectiveSurface("0.3 deg") >> cell("1.4 eV"),
        SUN >> pv.Filter(WIDE) >> cell(),
        SUN >> pv.Filter(pv.Curve(NANOMETRES, [0.9, 0.9], outside=0.9)) >> cell(),
        SUN >> pv.Filter(pv.Curve(NANOMETRES, [0.9, 0.0])) >> cell(),
        SUN >> cell("1.55 eV", absorptance=SHORT),
    ],
)
def test_a_sound_device_gets_no_note(chain):
    assert notes(chain) == ""


def test_the_escaping_light_that_is_listed_adds_up_under_a_cold_sky():
    result = pv.Device(pv.Sun("AM1.5G", sky=pv.Band("8 um", "13 um")) >> pv.Absorber()).solve()
    listed = re.findall(r"([\d.]+) W", str(result).splitlines()[-1])
    assert sum(map(float, listed)) == pytest.approx(result.energy.escaping.m, 1e-4)


@pytest.mark.parametrize(
    ("make", "name"),
    [
        (lambda: pv.Band("1.1 nm"), "Band low"),
        (lambda: pv.Band("900 nm", "0.4 nm"), "Band high"),
        (lambda: pv.SpectralSplitter("1.1 nm"), "SpectralSplitter edge"),
        (lambda: pv.Spectrum.line("0.532 nm", "1 W/m^2", "0.01 nm"), "line center"),
    ],
)
def test_an_edge_in_an_unlikely_unit_warns_once(make, name):
    with pytest.warns(pv.DataWarning, match=f"^{name} is .* X-rays") as caught:
        make()
    assert [warning.filename for warning in caught] == [__file__]


def cooling():
    return pv.Conductor("20 W/m^2/K")


@pytest.mark.parametrize(
    ("chain", "words"),
    [
        (SUN >> cell() >> pv.HeatEngine() >> cooling(), "heat_engine makes nothing.*ambient"),
        (SUN >> cell(temperature="free"), "cell loses heat only by radiating"),
        (SUN >> cell(temperature="free") >> cooling() >> pv.Mirror(), "only by radiating"),
        (SUN >> cell("0.3 eV", temperature="900 K"), "temperature of cell takes heat that is"),
        (
            SUN >> cell(temperature="free") >> pv.HeatEngine(),
            "cell takes .* W of work, as a heater",
        ),
        (SUN >> cell(temperature="free") >> cooling(), "^$"),
        (SUN >> cell(temperature="free") >> pv.HeatEngine(0.6), "^$"),
        (SUN >> cell(temperature="350 K"), "^$"),
    ],
)
def test_a_surprising_path_of_heat_is_named(chain, words):
    assert re.search(words, notes(chain))


def test_heat_that_is_drawn_is_listed_apart_from_heat_that_is_rejected():
    result = pv.Device(pv.HotBody("2000 K") >> pv.Cell("1 eV") >> pv.Mirror(0.95)).solve()
    drawn, work = result.input_power.m, result.power.m
    assert f"+ {drawn:.5g} from heat = {work:.5g} work + {drawn - work:.5g} heat" in str(result)
    assert str(result.energy).startswith(f"incoming 0 W, work {work:g} W, heat {-work:g} W, ")
