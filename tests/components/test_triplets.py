"""Triplet annihilation against the laboratory's rate equation, and at its reversible limits."""

import numpy as np
import pytest
from planck import SUN, amperes
from scipy.constants import Avogadro, e, k
from scipy.optimize import brentq

import pvsystem as pv

KT = k * 300 / e
PUMP, BLUE = pv.Band("2.2 eV", "2.45 eV"), pv.Band("2.8 eV")
LAB = {
    "triplet_energy": "1.77 eV",  # far enough from both bands that no step runs backwards
    "annihilation_rate": "2e9 L/mol/s",
    "triplet_lifetime": "1 ms",
    "concentration": "100 mmol/L",
    "thickness": "1 mm",
}
RATE = 2e9 * 1e-3 / Avogadro  # m³/s


def layer(absorption=PUMP, emission=BLUE, **changes):
    return pv.TripletUpConverter(absorption, emission, **LAB | changes)


def under_a_laser(part, photons):
    """The result under so many photons of 2.33 eV for each second and m²."""
    line = pv.Spectrum.line("2.33 eV", pv.quantity(np.multiply(photons, 2.33 * e), "W/m^2"))
    return pv.Device(pv.Sun(line) >> part).solve()


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"spin_factor": 0.4},
        {"triplet_yield": 0.7},
        {"quantum_yield": 0.8},
        {"triplet_lifetime": 2e-4},
        {"thickness": 3e-4},
        {"annihilation_rate": RATE / 7},
    ],
)
def test_it_follows_the_rate_equation_where_the_reverse_steps_are_slow(changes):
    units = {"triplet_lifetime": "s", "thickness": "m", "annihilation_rate": "m^3/s"}
    part = layer(**{key: f"{v} {units.get(key, '')}" for key, v in changes.items()})
    given = {"triplet_lifetime": 1e-3, "thickness": 1e-3, "annihilation_rate": RATE} | changes
    tau, depth, rate = (given[key] for key in units)
    spin, sensitised, kept = (
        given.get(key, 1) for key in ("spin_factor", "triplet_yield", "quantum_yield")
    )
    photons = np.geomspace(1e17, 1e22, 6)
    made = sensitised * photons / depth
    triplets = 2 * made * tau / (1 + np.sqrt(1 + 8 * rate * made * tau**2))
    found = under_a_laser(part, photons)[part]
    expected = kept * spin * rate * triplets**2 * depth / photons
    assert found.photon_yield == pytest.approx(expected, rel=1e-4)
    assert found.triplet_fraction == pytest.approx(triplets / (100 * Avogadro), rel=1e-4)


def test_the_light_goes_from_quadratic_to_linear_at_the_threshold():
    part = layer(spin_factor=0.4, triplet_yield=0.8)
    photons = part.threshold.m * np.array([1e-5, 1e-4, 1, 1e4, 1e5])
    result = under_a_laser(part, photons)
    blue = result[part].photon_yield * photons
    assert np.log10(blue[[1, 4]] / blue[[0, 3]]) == pytest.approx([2, 1], abs=4e-3)
    # The two asymptotes meet there, at (3 − √5)/2 of the best yield.
    assert blue[0] * 1e10 == pytest.approx(blue[4] / 1e5, rel=4e-3)
    assert blue[2] / photons[2] == pytest.approx(0.4 * 0.8 / 2 * (3 - 5**0.5) / 2, rel=1e-4)
    assert result.flow(part.front).photon_flux.m == pytest.approx(
        blue, rel=0.02, abs=1e-5 * blue[2]
    )


@pytest.mark.parametrize(("energy", "molar"), [(0.85, 0.01), (0.85, 1), (1.0, 0.01), (1.25, 0.01)])
def test_behind_a_cell_against_the_balances_with_every_reverse_step(energy, molar):
    density, spin, kept = molar * 1e3 * Avogadro, 0.6, 0.9

    def net(low, high, mu):  # in amperes, above the thermal glow
        return amperes(low, high, 300, mu) - amperes(low, high, 300)

    def balances(mu):
        """What the triplets have to spare, and the glow that the layer adds to the cell's."""
        ratio = 3 * np.exp((mu - energy) / KT)
        triplets = density * ratio / (1 + ratio)
        meetings = e * 1e-4 * RATE * triplets**2
        # Singlets glow as exp(μ/kT) to within 1e-6, which makes their balance linear.
        dark, from_cell = amperes(1.9, np.inf, 300), net(1.9, np.inf, 1.2)
        splitting = spin * meetings * np.exp(-2 * mu / KT)
        singlets = (spin * meetings + from_cell + dark / kept) / (splitting + dark / kept)
        paired = spin * meetings - splitting * singlets + (1 - spin) * meetings
        absorbed = SUN * (amperes(1.3, 1.9, 6000) - amperes(1.3, 1.9, 300))
        spare = absorbed - net(1.3, 1.9, mu) - e * 1e-4 * triplets / 1e-3 - 2 * paired
        return spare, dark * (singlets - 1) - from_cell

    added = balances(brentq(lambda mu: balances(mu)[0], 0.3, 1.25, xtol=1e-13))[1]
    part = layer(
        pv.Band("1.3 eV", "1.9 eV"),
        pv.Band("1.9 eV"),
        triplet_energy=f"{energy} eV",
        concentration=f"{molar} mol/L",
        thickness="100 um",
        spin_factor=spin,
        quantum_yield=kept,
    )
    cell = pv.Cell("1.9 eV")
    found = pv.Device(pv.Sun("6000 K") >> cell >> part).solve("1.2 V")[cell].current.m
    bare = SUN * amperes(1.9, np.inf, 6000) - net(1.9, np.inf, 1.2)
    assert found - bare == pytest.approx(added, rel=1e-4)


def test_triplets_that_are_too_low_cannot_drive_a_cell():
    # With no way back, 2 × 0.7 eV would feed this cell's 1.41 V, and it would make 54 %.
    def result(*behind):
        chain = pv.Sun("AM1.5G") >> pv.Cell("1.7 eV")
        return pv.Device(chain >> behind[0] if behind else chain).solve()

    part = layer(pv.Band("0.7 eV", "1.7 eV"), pv.Band("1.7 eV"), triplet_energy="0.7 eV")
    found = result(part)
    assert found.efficiency < result().efficiency
    potentials = found[part].chemical_potentials
    assert potentials["singlets"].m == pytest.approx(2 * potentials["triplets"].m, abs=1e-3)
    assert found[part].photon_yield < 0  # it splits the cell's glow


@pytest.mark.parametrize("kelvin", [290, 299.99, 300, 300.01, 310])
def test_near_equilibrium_no_step_runs_uphill(kelvin):
    bands = pv.Band("0.3 eV", "0.45 eV"), pv.Band("0.45 eV")
    part = layer(*bands, triplet_energy="0.3 eV", spin_factor=0.5, quantum_yield=0.5)
    found = pv.Device(pv.HotBody(f"{kelvin} K") >> part).solve()[part]
    for process in ("triplet decay", "annihilation", "dark annihilation", "non-radiative"):
        assert np.sign(found.entropy_by_process[process].m) == (kelvin != 300)
    assert np.sign(found.chemical_potentials["triplets"].m) == np.sign(kelvin - 300)


def test_an_annihilator_holds_no_more_triplets_than_it_has_molecules():
    part = layer(concentration="1 umol/L", thickness="1 um")
    found = under_a_laser(part, 1e24)[part]
    assert 0.999 < found.triplet_fraction <= 1
    most = RATE * (1e-3 * Avogadro) ** 2 * 1e-6
    assert found.photon_yield * 1e24 == pytest.approx(most, rel=2e-3)


def test_two_dyes_share_a_band_by_their_optical_depths_and_a_wired_back_passes_the_rest():
    both = pv.Band("2.2 eV", "2.45 eV", 1 - np.exp(-1)), pv.Band("2.2 eV", inside=1 - np.exp(-0.5))
    part = layer(*both, quantum_yield=1e-9, spin_factor=1e-9, triplet_lifetime="1 ns")
    laser = pv.Sun(pv.Spectrum.line("2.33 eV", "100 W/m^2"))
    result = pv.Device(laser >> part >> pv.Mirror(0)).solve()
    assert result.flow(part.back).power.m == pytest.approx(100 * np.exp(-1.5), rel=1e-6)
    absorbed = 100 / (2.33 * e) * (1 - np.exp(-1.5)) / 1.5
    expected = absorbed / 1e-3 * 1e-9 / (100 * Avogadro)
    assert result[part].triplet_fraction == pytest.approx(expected, rel=1e-5)


def test_moles_and_molecules_are_the_same():
    counted = layer(
        annihilation_rate=f"{RATE * 1e6} cm^3/s", concentration=f"{Avogadro / 1e4} cm^-3"
    )
    one, other = (under_a_laser(part, 1e20)[part] for part in (layer(), counted))
    assert one.triplet_fraction == pytest.approx(other.triplet_fraction, rel=1e-9)
    assert one.photon_yield == pytest.approx(other.photon_yield, rel=1e-9)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"annihilation_rate": "2e9 1/s"}, 'annihilation_rate must be like "2e9 L/mol/s" or'),
        ({"annihilation_rate": 2e9}, "annihilation_rate must be like"),
        ({"concentration": None}, 'concentration must be like "10 mmol/L" or'),
        ({"concentration": "-1 mol/L"}, "TripletUpConverter concentration must be above"),
        ({"spin_factor": 1.5}, "spin_factor"),
        ({"triplet_lifetime": "0 s"}, "triplet_lifetime"),
    ],
)
def test_bad_constants_are_named(changes, words):
    with pytest.raises(pv.InputError, match=words):
        layer(**changes)


def test_laboratory_units_are_taken_kept_and_doubted(tmp_path):
    assert layer(triplet_energy="1127 nm").triplet_energy.m == pytest.approx(1.1001, abs=1e-4)
    with pytest.warns(pv.DataWarning, match="annihilation_rate.*Check its unit"):
        layer(annihilation_rate="1e9 cm^3/s")
    for rate in ("2e9 L/mol/s", "5e8 L/mol/s"):
        pv.save(pv.Device(pv.Sun("AM1.5G") >> layer(annihilation_rate=rate)), tmp_path / "a.toml")
        assert "l/mol/s" in (tmp_path / "a.toml").read_text().lower()


@pytest.mark.parametrize("low", ["2.8 eV", pv.quantity([2, 2.8], "eV")])
def test_swapped_bands_are_doubted(low):
    with pytest.warns(pv.DataWarning, match="swapped"):
        layer(pv.Band(low), PUMP)
