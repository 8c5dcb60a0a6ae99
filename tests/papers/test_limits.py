"""The closed forms against mpmath, against published figures and against the graph."""

import mpmath as mp
import numpy as np
import pytest
from papers.figures import percent, volts
from pytest import approx
from scipy.constants import c, e, h, k

import pvsystem as pv
from pvsystem import limits
from pvsystem.papers.abrams import carrier_multiplication, down_conversion

SUN = np.sin(np.radians(0.267)) ** 2
UNEQUAL = {
    "sun_temperature": "5500 K",
    "cell_temperature": "350 K",
    "absorptivity": 0.8,
    "emissivity": 0.3,
    "theta_sun": 0.002,
    "theta_emission": 0.4,
}


def s1(low, high, kelvin, mu=0, theta=1):
    kT = k * kelvin / e
    # In units of kT from the lower edge, and scaled to be of order 1, for quad's tolerance.
    z, top = mp.mpf(low - mu) / kT, min((high - low) / kT, 200)
    steps = [0, *(x for x in (1e-4, 1e-2, 1, 10) if x < top), top]
    integral = mp.quad(lambda x: (low + kT * x) ** 2 / (mp.exp(x) - mp.exp(-z)), steps)
    return float(theta * 2 * mp.pi * e**3 / (h**3 * c**2) * kT * mp.exp(-z) * integral)


def unequal_current(gap, voltage):
    return e * (0.8 * s1(gap, np.inf, 5500, 0, 0.002) - 0.3 * s1(gap, np.inf, 350, voltage, 0.4))


@pytest.mark.parametrize(
    ("low", "high", "kelvin", "mu", "theta"),
    [
        (1.1, None, 6000, 0, SUN),
        (0, None, 300, 0, 1),
        (0, 0.2, 1000, -0.1, 0.5),
        (1.34, 1.36, 300, 1.0, 2),
        (0.7, 1.4, 300, 0.69999, 4),
        (3, None, 100, 0.5, 1),
    ],
)
def test_photon_flux(low, high, kelvin, mu, theta):
    found = limits.photon_flux(f"{low} eV", high and f"{high} eV", f"{kelvin} K", f"{mu} eV", theta)
    expected = s1(low, high or np.inf, kelvin, mu, theta)
    assert found.m_as("1/s/m^2") == approx(expected, rel=1e-9, abs=0)


def test_photon_flux_takes_wavelengths_and_arrays():
    found = limits.photon_flux("400 nm", "700 nm", pv.quantity([3000, 6000], "K"))
    low, high = (h * c / e / metres for metres in (700e-9, 400e-9))
    assert found.m == approx([s1(low, high, 3000), s1(low, high, 6000)], rel=1e-9)


@pytest.mark.parametrize("voltage", [-0.5, 0, 0.9, 1.19])
def test_cell_current_with_everything_unequal(voltage):
    found = limits.cell_current(f"{voltage} V", "1.2 eV", **UNEQUAL)
    assert found.m_as("A/m^2") == approx(unequal_current(1.2, voltage), rel=1e-9)


def test_radiative_limit_with_everything_unequal():
    voltages = np.linspace(0.9, 1.1, 2001)
    power = voltages * limits.cell_current(pv.quantity(voltages, "V"), "1.2 eV", **UNEQUAL).m
    peak = voltages[power.argmax()]
    incident = 0.002 * 2 * np.pi**5 * (k * 5500) ** 4 / (15 * h**3 * c**2)
    expected = peak * unequal_current(1.2, peak) / incident
    assert limits.radiative_limit("1.2 eV", **UNEQUAL) == approx(expected, abs=1e-7)


@pytest.mark.parametrize(("theta", "expected", "at"), [(SUN, 30.965, 1.306), (1, 40.740, 1.109)])
def test_radiative_limit_at_the_best_gap(theta, expected, at):
    gaps = np.linspace(0.5, 2, 1501)
    efficiency = limits.radiative_limit(pv.quantity(gaps, "eV"), theta_sun=theta)
    assert efficiency.max() == percent(expected)
    assert gaps[efficiency.argmax()] == approx(at, abs=1e-3)


def test_a_cell_that_emits_nothing_works_at_its_gap():
    incident = SUN * 2 * np.pi**5 * (k * 6000) ** 4 / (15 * h**3 * c**2)
    ultimate = e * 1.1 * s1(1.1, np.inf, 6000, 0, SUN) / incident
    assert limits.radiative_limit("1.1 eV", emissivity=0) == approx(ultimate, rel=1e-9)


@pytest.mark.parametrize("absorptivity", [0, 1e-25])
def test_a_cell_that_emits_more_than_it_absorbs_gives_nothing(absorptivity):
    assert limits.radiative_limit("1.1 eV", absorptivity=absorptivity) == 0


def test_the_equations_agree_with_the_graph():
    gaps = pv.quantity([0.9, 1.4, 2.2], "eV")
    cell = pv.Cell(gaps, temperature="330 K", absorptance=0.7)
    optics = pv.Concentrator(50) >> pv.AngularSelectiveSurface("30 deg")
    device = pv.Device(pv.Sun("5778 K") >> optics >> cell, ambient="330 K")
    same = ("5778 K", "330 K", 0.7, 0.7, 50 * SUN, 0.25)
    assert limits.radiative_limit(gaps, *same) == approx(device.solve().efficiency, rel=1e-8)
    current = device.solve("0.7 V")[cell].current.m_as("A")
    assert limits.cell_current("0.7 V", gaps, *same).m / 50 == approx(current, rel=1e-8)


def test_carnot_and_landsberg():
    assert limits.carnot() == approx(0.95)
    assert limits.carnot("727 degC", "250 K") == approx(1 - 250 / 1000.15)
    assert limits.landsberg() == percent(93.33)
    assert limits.landsberg("300 K") == approx(0, abs=1e-15)


def test_landsberg_is_the_exergy_that_the_audit_finds_in_sunlight():
    sun = pv.Sun("1500 K", half_angle="90 deg")
    result = pv.Device(sun >> pv.Cell("1 eV"), ambient="400 K").solve()
    share = (result.exergy.incoming / result.input_power).m
    assert limits.landsberg("1500 K", "400 K") == approx(share, rel=1e-6)


@pytest.mark.parametrize(
    ("hot", "cold", "theta"), [(6000, 300, 1), (5000, 280, 1e-3), (6000, 300, SUN)]
)
def test_solar_thermal(hot, cold, theta):
    received = theta * hot**4 + (1 - theta) * cold**4
    # Where (received − T⁴)(1 − cold/T) is stationary.
    kelvin = max(np.roots([4, -3 * cold, 0, 0, 0, -cold * received]).real)
    expected = (received - kelvin**4) * (1 - cold / kelvin) / (theta * hot**4)
    assert limits.solar_thermal(f"{hot} K", f"{cold} K", theta) == approx(expected, rel=1e-9)


def test_solar_thermal_agrees_with_the_graph():
    assert limits.solar_thermal() == percent(85.36)
    device = pv.Device(
        pv.Sun("6000 K") >> pv.Concentrator(1000) >> pv.Absorber() >> pv.HeatEngine()
    )
    assert limits.solar_thermal(theta_sun=1000 * SUN) == approx(device.solve().efficiency, rel=1e-7)


def test_open_circuit_voltage_is_equation_16():
    hot, cold = k * 5800 / e, k * 320 / e
    alpha = 1 + 2 * hot / 0.9 + 2 * (hot / 0.9) ** 2
    plain = 0.9 * (1 - cold / hot) + cold * np.log(40 * 7e-5 / 3 * hot / cold * alpha)
    flux = [s1(m * 0.9, np.inf, 5800) for m in (1, 2, 3)]
    gain = cold * np.log(1 + (0.8 * flux[1] + 0.4 * flux[2]) / flux[0])
    setting = (40, "5800 K", "320 K", "7e-5 sr", "3 sr")
    for mechanism, expected in [
        ("down-conversion", plain + gain),
        ("carrier multiplication", plain),
    ]:
        found = limits.open_circuit_voltage("0.9 eV", 3, {2: 0.8, 3: 0.4}, mechanism, *setting)
        assert found.m_as("V") == approx(expected, rel=1e-10)


@pytest.mark.parametrize(
    ("mechanism", "build"),
    [("down-conversion", down_conversion), ("carrier multiplication", carrier_multiplication)],
)
def test_open_circuit_voltage_agrees_with_the_graph(mechanism, build):
    gaps, multiplicities = pv.quantity([[0.6], [1.1], [2], [3]], "eV"), np.array([2, 3, 5])
    device = build(gaps, multiplicities, efficiency=0.7, concentration=100)
    exact = device.solve("open")["cell"].voltage.m_as("V")
    closed = limits.open_circuit_voltage(gaps, multiplicities, 0.7, mechanism, 100).m_as("V")
    assert closed == approx(exact, abs=1.5e-3)
    # What multiplication adds to the plain cell's voltage holds better than Eq. 4 itself.
    plain = carrier_multiplication(gaps, 1, concentration=100).solve("open")["cell"].voltage.m
    added = closed - limits.open_circuit_voltage(gaps, concentration=100).m
    assert added == volts(exact - plain)


@pytest.mark.filterwarnings("error")
def test_equation_4_is_as_accurate_as_documented():
    def excess(gaps, suns):
        gaps, suns = pv.quantity(gaps, "eV"), np.array(suns)
        exact = carrier_multiplication(gaps, 1, concentration=suns).solve("open")["cell"].voltage
        return (limits.open_circuit_voltage(gaps, concentration=suns) - exact).m_as("mV")

    assert abs(excess(np.linspace(0.4, 3, 27)[:, None], [1, 10, 100])).max() < 0.5
    with pytest.warns(pv.DataWarning, match="the voltage is too high"):
        assert excess(1.1, [10_000, 183_450]) == approx([4, 45], abs=0.5)


@pytest.mark.parametrize("idle", [{"multiplicity": [1, 1]}, {"efficiency": [0.5, 1]}], ids=str)
def test_open_circuit_voltage_keeps_the_axis_of_an_array_that_has_no_effect(idle):
    plain = limits.open_circuit_voltage("1 eV").m
    assert limits.open_circuit_voltage("1 eV", **idle).m.tolist() == [plain, plain]


def test_a_sun_too_cold_to_reach_the_gap_has_no_photon_to_split():
    cold = {"sun_temperature": "40 K", "cell_temperature": "3 K"}
    plain, split = limits.open_circuit_voltage("3 eV", [1, 2], **cold).m
    assert split == plain == approx(3 * (1 - 3 / 40), abs=0.005)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: limits.photon_flux("1 eV", None, "300 K", "1 eV"), "chemical_potential must be"),
        (lambda: limits.photon_flux("1 eV", None, 300), "temperature"),
        (lambda: limits.photon_flux("1 eV", None, "300 K", theta=5), "theta"),
        (lambda: limits.cell_current("1.2 V", "1.1 eV"), "below the bandgap"),
        (lambda: limits.radiative_limit("1.1 eV", emissivity=1.1), "emissivity"),
        (lambda: limits.radiative_limit("-1 eV"), "bandgap"),
        (
            lambda: limits.radiative_limit("1 eV", absorptivity=[1, 1], emissivity=[1] * 3),
            "broadcast",
        ),
        (lambda: limits.carnot("200 K"), "swap"),
        (
            lambda: limits.carnot(pv.quantity([400, 500], "K"), pv.quantity([1, 2, 3], "K")),
            "broadcast",
        ),
        (lambda: limits.solar_thermal(theta_sun=2), "theta_sun"),
        (lambda: limits.open_circuit_voltage("1 eV", mechanism="downconversion"), "did you mean"),
        (lambda: limits.open_circuit_voltage("1 eV", 3, {2: 1}), "each level"),
        (lambda: limits.open_circuit_voltage("1 eV", concentration=1e6), "étendue limit"),
        (lambda: limits.open_circuit_voltage("1 eV", [2, 3], concentration=[1] * 3), "broadcast"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(pv.InputError, match=message):
        call()
