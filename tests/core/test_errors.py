"""Bad input gets an error that names what is wrong, and the fix."""

import warnings

import numpy as np
import pytest

import pvsystem as pv

SUN, CELL, OTHER = pv.Sun("AM1.5G"), pv.Cell("1.1 eV"), pv.Cell("0.7 eV")
SPLIT, UP, ENGINE = pv.SpectralSplitter("1.1 eV"), pv.UpConverter(0.5, 0.5), pv.HeatEngine()
SINGLE, TANDEM = pv.Device(SUN >> CELL), pv.Device(SUN >> CELL >> OTHER)


def gaps(count):
    return pv.Cell(pv.quantity(np.linspace(1, 2, count), "eV"))


ARGUMENTS = {
    r'Cell bandgap: 1.34 needs a unit: write "1.34 eV"': lambda: pv.Cell(1.34),
    r"Cell bandgap: the array needs a unit": lambda: pv.Cell(np.ones(3)),
    r"Cell bandgap: expected .* eV or the like, or a wavelength.* in K": lambda: pv.Cell("300 K"),
    r"Cell bandgap: 'ev' is not a unit": lambda: pv.Cell("1 ev"),
    r"Cell bandgap: .* is not a unit": lambda: pv.Cell("1 eV**9**9**9"),
    r"'1,1 eV' must begin with one number": lambda: pv.Cell("1,1 eV"),
    r"'1 1 eV' must begin with one number": lambda: pv.Cell("1 1 eV"),
    r'write "degC"': lambda: pv.Cell("1 eV", "25 C"),
    r'write Band\("0 eV", high\)': lambda: pv.Band(None, "1 eV"),
    r"Cell bandgap: 'wide' is not a number": lambda: pv.Cell("wide"),
    r"Cell bandgap: None is not a real number": lambda: pv.Cell(None),
    r"Cell bandgap must be finite, not NaN": lambda: pv.Cell(pv.quantity([1, np.nan], "eV")),
    r"Cell bandgap must be finite": lambda: pv.Cell("0 nm"),
    r"Cell bandgap must be above 0 eV, but is -1": lambda: pv.Cell("-1 eV"),
    r'Cell temperature \(or "free"\) must be above 0 K': lambda: pv.Cell("1 eV", "-300 degC"),
    r"Cell ere must be at most 1": lambda: pv.Cell("1 eV", ere=2),
    r"Cell ere: expected a plain": lambda: pv.Cell("1 eV", ere="1 V"),
    r"Cell bifacial cannot be 'no'": lambda: pv.Cell("1 eV", bifacial="no"),
    r"Cell back_index must be at least 1": lambda: pv.Cell("1 eV", back_index=0.5),
    r"did you mean 'brendel'": lambda: pv.Cell("1 eV", multiplication="brendl"),
    r"Cell name must be some text": lambda: pv.Cell("1 eV", name=3),
    r"Cell.bandgap \(2,\), Cell.ere \(3,\)": lambda: pv.Cell(["1 eV", "2 eV"], ere=[1, 1, 1]),
    r"multiplicity must be between 1 and": lambda: pv.DownConverter("1 eV", 0),
    r"multiplicity must be a whole number": lambda: pv.DownConverter("1 eV", 2.5),
    r"one entry for each level .*\[2, 3\]": lambda: pv.DownConverter("1 eV", 3, {2: 0.5}),
    r"Band inside must be between 0 and 1": lambda: pv.Band("1 eV", inside=1.2),
    r"UpConverter front must be a Band, a Curve": lambda: pv.UpConverter("1 eV", 1),
    r"half_angle: 5 needs a unit": lambda: pv.AngularSelectiveSurface(5),
    r"half_angle: expected .* deg": lambda: pv.AngularSelectiveSurface("5 percent"),
    r'Concentrator ratio \(or "max"\)': lambda: pv.Concentrator("most"),
    r"Sun spectrum must be a Spectrum, a name .* 6000 needs a unit": lambda: pv.Sun(6000),
    r"did you mean 'AM1.5[GD]'": lambda: pv.Sun("AM1.5"),
    r"level must lie within the gap": lambda: pv.IntermediateBandCell("1 eV", "2 eV"),
    r"Stack takes a list": lambda: pv.Stack("1 eV"),
    r"Stack uses ready-made cells as they are": lambda: pv.Stack([CELL, OTHER], index=3),
    r"Stack series must be True or False": lambda: pv.Stack(["1 eV"], series="no"),
    r"Device ambient: 300 needs a unit": lambda: pv.Device(SUN >> CELL, ambient=300),
}
WIRING = {
    r"concentrator: ratio 50000 is beyond the étendue limit of 46049": lambda: pv.Device(
        SUN >> pv.Concentrator(5e4) >> CELL
    ),
    r"concentrator_2: .* limit of 46.049": lambda: pv.Device(
        SUN >> pv.Concentrator(1000) >> pv.Concentrator(100) >> CELL
    ),
    r"sun.output is wired twice, to cell_1.front and to cell_2.front": lambda: pv.Device(
        SUN >> CELL, SUN >> OTHER
    ),
    r"no port or attribute 'hi'.*front, high, low, spare": lambda: SPLIT.hi,
    r"apertures of up_converter.back and cell.back clash: their area|"
    r"apertures of cell.back and up_converter.back clash: their area": lambda: pv.Device(
        SUN >> SPLIT, SPLIT.high >> CELL, SPLIT.low >> pv.Concentrator(10) >> UP >> CELL.back
    ),
    r"apertures of .* clash: their area": lambda: pv.Device(
        SUN >> CELL, pv.Sun("AM0", area="2 m^2") >> CELL.back
    ),
    r"two components are called 'a'": lambda: pv.Device(
        SUN >> pv.Cell("2 eV", name="a") >> pv.Cell("1 eV", name="a")
    ),
    r"no source: wire a Sun": lambda: pv.Device(CELL >> OTHER),
    r"has no source": pv.Device,
    r"no wire leads from a source to cell_2": lambda: pv.Device(SUN >> CELL, OTHER),
    r"call it, as in Cell": lambda: SUN >> pv.Cell,
    r"only components, ports and spectra": lambda: pv.Device([SUN, CELL]),
    r"cell.back is wired to itself": lambda: pv.Device(SUN >> CELL, CELL.back >> CELL.back),
    r"series takes a list of strings of cells": lambda: pv.Device(SUN >> CELL, series=[CELL]),
    r"is not in this device": lambda: pv.Device(SUN >> CELL, series=[(CELL, OTHER)]),
    r"has no electrical terminal": lambda: pv.Device(SUN >> CELL, series=[(CELL, SUN)]),
    r"series lists cell twice": lambda: pv.Device(SUN >> CELL, series=[(CELL, CELL)]),
    r"heat_engine gets no heat": lambda: pv.Device(SUN >> CELL, ENGINE),
    r"only one carries heat": lambda: pv.Device(SUN >> CELL, CELL.back >> ENGINE),
    r"heat goes from a hot body to an engine": lambda: pv.Device(SUN >> ENGINE),
    r"do not broadcast together: cell_1.bandgap \(2,\)": lambda: pv.Device(
        SUN >> gaps(2) >> gaps(3)
    ),
}
SOLVING = {
    r"voltage .*: 0.5 needs a unit": lambda: SINGLE.solve(0.5),
    r"voltage must be below 1.1 V for the load of cell": lambda: SINGLE.solve("1.2 V"),
    r"voltage must be below 1 V for the load of cell": lambda: pv.Device(
        pv.Sun("6000 K") >> pv.Cell("1 eV", "free") >> pv.HeatEngine()
    ).solve("1.2 V"),
    r"several loads \(cell_1, cell_2\): say which": lambda: TANDEM.solve("1 V"),
    r"say which, with iv\(cell\)": TANDEM.iv,
    r"no cell, so it has no voltage": pv.Device(SUN >> pv.Mirror()).iv,
    r"its voltage cannot be set": pv.Device(SUN >> pv.HotCarrierCell("1 eV")).iv,
    r"give voltages by name": lambda: SINGLE.iv(pv.quantity([0, 1], "V")),
    r"points must be a whole number": lambda: SINGLE.iv(points=1),
    r"no component is called 'cel'; did you mean 'cell'": lambda: SINGLE.solve()["cel"],
    r"no light leaves by a port 'cell.top'": lambda: SINGLE.solve().flow("cell.top"),
}


@pytest.mark.parametrize(("message", "mistake"), (ARGUMENTS | WIRING | SOLVING).items())
def test_a_mistake_is_named(message, mistake):
    with pytest.raises(pv.InputError, match=message):
        mistake()


def test_a_result_says_what_it_lacks():
    with pytest.raises(AttributeError, match="wrap it"):
        (SUN >> CELL).solve()
    with pytest.raises(AttributeError, match="sun has 0 electrical loads"):
        _ = SINGLE.solve()["sun"].voltage
    with pytest.raises(AttributeError, match="did you mean 'voltage'"):
        _ = SINGLE.solve()["cell"].volts


def test_light_fed_into_a_closed_cavity_has_no_steady_state():
    trap = SUN >> pv.AngularSelectiveSurface("5 deg") >> pv.DownConverter("0.7 eV") >> CELL
    with pytest.raises(pv.ConvergenceError, match=r"light above 0\.7 eV is fed into modes at"):
        pv.Device(trap).solve()


def test_an_open_circuit_in_no_light_at_all_is_refused():
    with pytest.raises(pv.ConvergenceError, match="no open circuit that can be resolved"):
        pv.Device(pv.Sky("3 K") >> pv.Cell("0.5 eV")).solve("open")


def test_an_open_circuit_that_nothing_decides_is_doubted():
    def sealed_pair(ere):
        hot = pv.ThermoradiativeCell("0.5 eV", "600 K", ere=ere)
        return pv.Device(hot.front >> pv.Cell("0.5 eV"))

    with pytest.warns(pv.DataWarning, match="is one of many.*add a loss"):
        sealed_pair(1).solve("open")
    with warnings.catch_warnings(action="error"):
        assert sealed_pair(0.999).solve("open").circuits[0].voltage.m == pytest.approx(0, abs=1e-6)


LIGHT = pv.Spectrum.standard("AM0")


@pytest.mark.parametrize(
    ("members", "words"),
    [
        ({"beams": lambda self: pv.Beam(LIGHT)}, "must return a list"),
        ({"beams": lambda self: [LIGHT]}, "must return a list"),
        ({"beams": lambda self: [pv.Beam("AM0")]}, "spectrum must be a Spectrum"),
        ({"beams": lambda self: [pv.Beam(LIGHT, "3 deg")]}, "half_angle must be a plain number"),
        ({"beams": lambda self: [pv.Beam(LIGHT, 120)]}, "half_angle must be .* up to 90"),
        ({"beams": lambda self: [pv.Beam(LIGHT, 0.0)]}, "half_angle must be above 0"),
        ({"beams": lambda self: [pv.Beam(LIGHT, incidence=-5)]}, "incidence must be"),
        ({"ports": "output"}, "ports must be a tuple"),
        ({"terminal": "pairs"}, "terminal must be a tuple"),
        ({"source": False}, "needs source = True"),
    ],
)
def test_a_slip_in_a_source_is_named(members, words):
    sound = {"ports": ("output",), "source": True, "beams": lambda self: [pv.Beam(LIGHT)]}
    with pytest.raises(pv.InputError, match=words):
        pv.Device(type("Lamp", (pv.Component,), sound | members)() >> pv.Cell("1 eV")).solve()
