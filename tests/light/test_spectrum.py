import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import constants, integrate

import pvsystem as pv

h, c, e = constants.h, constants.c, constants.e
# Rows in each unit of x, and that unit's conversion to joules.
AXES = {
    "nm": ([400, 700, 1500], lambda x: h * c / (x * 1e-9)),
    "angstrom": ([15000, 7000, 4000], lambda x: h * c / (x * 1e-10)),
    "eV": ([0.8, 3.0, 1.7], lambda x: x * e),
    "THz": ([200, 450, 700], lambda x: h * x * 1e12),
    "1/cm": ([7000, 15000, 25000], lambda x: h * c * x * 100),
}
# Each variable that y may be per, as a function of joules.
PER = {
    "nm": lambda energy: h * c / energy * 1e9,
    "eV": lambda energy: energy / e,
    "THz": lambda energy: energy / h / 1e12,
    "(1/cm)": lambda energy: energy / (h * c) / 100,
}
WATTS = {
    "mW/cm^2": lambda energy: 10,
    "1/s/m^2": lambda energy: energy,
    "umol/s/m^2": lambda energy: energy * constants.N_A / 1e6,
}
NM = pv.quantity([400.0, 500.0, 700.0], "nm")


@pytest.mark.parametrize(
    ("name", "expected"), [("AM0", 1347.934), ("AM1.5G", 1000.371), ("am1.5d", 900.139)]
)
def test_standard_irradiance(name, expected):
    assert pv.Spectrum.standard(name).irradiance.m == pytest.approx(expected, abs=5e-4)


def test_global_splits_into_parts_that_add_up():
    whole = pv.Spectrum.standard("AM1.5G") * 2
    direct, diffuse = whole.split()
    assert (direct.irradiance + diffuse.irradiance).m == pytest.approx(whole.irradiance.m)
    assert direct.irradiance.m == pytest.approx(2 * 900.139, rel=1e-3)
    assert pv.Spectrum.standard("AM0").split()[1] is None


@pytest.mark.parametrize("counted", WATTS)
@pytest.mark.parametrize("per", PER)
@pytest.mark.parametrize("x_unit", AXES)
def test_units_against_quadrature(x_unit, per, counted):
    rows, joules = AXES[x_unit]
    y = np.array([1.0, 3.0, 0.5])
    spectrum = pv.Spectrum(pv.quantity(rows, x_unit), pv.quantity(y, f"{counted}/{per}"))

    def power(x):
        slope = PER[per](joules(x + 1e-20j)).imag / 1e-20
        value = np.interp(x, np.sort(rows), y[np.argsort(rows)])
        return value * abs(slope) * WATTS[counted](joules(x))

    def total(function):
        return integrate.quad(function, min(rows), max(rows), points=rows, epsabs=0)[0]

    assert spectrum.irradiance.m / total(power) == pytest.approx(1, rel=1e-9)
    assert spectrum.photon_flux().m == pytest.approx(total(lambda x: power(x) / joules(x)), 1e-9)


def test_part_of_a_table():
    flat = pv.Spectrum(NM, pv.quantity([2.0] * 3, "W/m^2/nm"))
    expected = (650**2 - 430**2) * 1e-9 / (h * c)
    assert flat.photon_flux("430 nm", "650 nm").m == pytest.approx(expected, rel=1e-10)
    assert flat.spectral_irradiance("2 eV").m == pytest.approx(2 * h * c / e * 1e9 / 4)
    assert flat.spectral_irradiance("399 nm").m == 0


def test_blackbody_follows_stefan_and_boltzmann():
    kelvin, angle = np.array([[300.0], [6000.0]]), np.array([0.267, 30, 90])
    disc = pv.Spectrum.blackbody(pv.quantity(kelvin, "K"), pv.quantity(angle, "deg"))
    expected = constants.sigma * kelvin**4 * np.sin(np.radians(angle)) ** 2
    assert disc.irradiance.m == pytest.approx(expected, rel=1e-9)


def test_brightness_of_a_blackbody():
    mean = pv.Spectrum.blackbody("3000 K", "10 deg").brightness("1 eV", "1.0001 eV", "10 deg", 1.5)
    energy = 1.00005 * e
    expected = 8 * np.pi * (1.5 * energy / (h * c)) ** 2 / np.expm1(energy / (constants.k * 3000))
    assert mean.m == pytest.approx(expected, rel=1e-6)


def test_illuminance_of_the_line_that_defines_the_candela():
    line = pv.Spectrum(pv.quantity([539, 540, 541], "THz"), pv.quantity([0, 1, 0], "W/m^2/THz"))
    assert line.illuminance.m_as("lux") == pytest.approx(683, rel=2e-4)


def test_illuminance_of_freezing_platinum():
    # The candela's former definition: 60 cd/cm², at a temperature known to a few kelvin.
    disc = pv.Spectrum.blackbody(pv.quantity([2041, 2046], "K"), "90 deg")
    low, high = disc.illuminance.m / np.pi
    assert low < 60e4 < high < 1.04 * low


def test_scaling():
    sun = pv.Spectrum.standard("AM1.5G")
    assert sun.scaled("10 mW/cm^2").irradiance.m == pytest.approx(100)
    dim = sun.scaled(pv.quantity([0.2, 1], "klx"))
    assert dim.illuminance.m == pytest.approx([200, 1000])
    assert dim.irradiance.m[1] / 1000 == pytest.approx(sun.irradiance.m / sun.illuminance.m)
    assert (np.array([1, 2]) * sun).irradiance.m == pytest.approx([1000.371, 2000.742])


@pytest.mark.parametrize(
    ("kind", "unit"), [("relative", "W/m^2/nm"), ("relative photons", "1/s/m^2/nm")]
)
def test_relative_spectrum_is_no_source_until_scaled(kind, unit):
    shape = 2 * pv.Spectrum(NM, [1, 5, 2], y_unit=kind)
    for use in (
        lambda: shape.irradiance,
        lambda: shape.illuminance,
        shape.photon_flux,
        lambda: shape.spectral_irradiance("2 eV"),
    ):
        with pytest.raises(pv.InputError, match=r"relative.*scaled"):
            use()
    lamp = pickle.loads(pickle.dumps(shape)).scaled("500 lux")
    expected = pv.Spectrum(NM, pv.quantity([1, 5, 2], unit)).scaled("500 lux").photon_flux().m
    assert lamp.photon_flux().m == pytest.approx(expected)
    assert (pv.Spectrum(**lamp._origin) * lamp._scale).photon_flux().m == pytest.approx(expected)


def test_pandas_objects_have_the_units_of_pvlib():
    index = pd.Index([400.0, 500.0, 700.0], name="wavelength")
    frame = pd.DataFrame({"extraterrestrial": 2.0, "global": 1.5, "direct": 1.0}, index)
    read = pv.Spectrum.from_pandas
    assert read(frame, "global").irradiance.m == pytest.approx(450)
    assert read(frame, 3).irradiance.m == pytest.approx(300)
    assert read(frame["direct"]).irradiance.m == pytest.approx(300)
    assert read(frame.T.iloc[0]).irradiance.m == pytest.approx(600)
    assert read(frame.reset_index(), "direct").irradiance.m == pytest.approx(300)
    assert read(frame["direct"].rename("mW/m2/nm")).irradiance.m == pytest.approx(0.3)
    assert read(frame["direct"], y_unit="W/m^2/um").irradiance.m == pytest.approx(0.3)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (pd.DataFrame({"a": 1.0, "b": 2.0}, [400, 500]), r"1 \('a'\), 2 \('b'\)"),
        (pd.Series([1.0, np.nan, 1.0], [400, 500, 600]), "2.*not a number"),
        (pd.Series(1.0, pd.Index([1, 2], name="energy")), "x_unit"),
        (pd.Series(1.0, pd.Index([1, 2], name="energy (eV)")), "y_unit"),
        (pd.Series(1.0, [400, 500], name="signal (V)"), "y_unit"),
        (pd.Series([1.0, 2.0]), "describes no light"),
        (pd.DataFrame(1.0, pd.date_range("2020", periods=2), [400, 500]), "iloc"),
        ([1, 2], "Series or a DataFrame"),
    ],
)
def test_pandas_errors(data, message):
    with pytest.raises(pv.InputError, match=message):
        pv.Spectrum.from_pandas(data)


def flat(x=NM, y=(1, 1, 1), unit="W/m^2/nm"):
    return pv.Spectrum(x, pv.quantity(np.array(y), unit))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: pv.Spectrum.standard("AM1.5"), "did you mean"),
        (lambda: pv.Spectrum.blackbody(6000), "needs a unit"),
        (lambda: pv.Spectrum.blackbody("6000 K", "91 deg"), "half_angle"),
        (lambda: flat(x=[1, 2, 3]), "needs a unit"),
        (lambda: flat(x=pv.quantity([1, 2, 1], "eV")), "index 0 and at index 2"),
        (lambda: flat(y=[1, 1]), "one length"),
        (lambda: flat(y=[1, -1, 1]), "at least 0"),
        (lambda: flat(y=[1, np.nan, 1]), "finite"),
        (lambda: flat(unit="W/m^2"), "per wavelength"),
        (lambda: flat(unit="1/s/m^2"), "per wavelength"),
        (lambda: flat() * -1, "at least 0"),
        (lambda: flat() * np.ones(2) * np.ones(3), "broadcast"),
        (lambda: (flat() * np.ones(2)).spectral_irradiance(NM), r"energy \(3,\)"),
        (lambda: flat().photon_flux(NM, NM[:2]), r"low \(3,\), high \(2,\)"),
        (lambda: flat().brightness(NM, "1 eV", index=[1, 2]), r"index \(2,\)"),
        (lambda: pv.Spectrum.blackbody(["1 K"] * 2, ["1 deg"] * 3), r"half_angle \(3,\)"),
        (lambda: flat().scaled("1 K"), "irradiance.*lux"),
        (lambda: flat(y=[0, 0, 0]).scaled("1 W/m^2"), "zero everywhere"),
        (lambda: flat(x=3 * NM).scaled("1 lux"), "eye"),
        (lambda: pv.Spectrum(NM, NM, y_unit="relative"), "y_unit"),
    ],
)
def test_errors(make, message):
    with pytest.raises(pv.InputError, match=message):
        make()
