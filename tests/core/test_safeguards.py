"""Each safeguard of the search, with a device that goes wrong once it is switched off.

The scattered starts would rescue many of them, slowly, and so are off but for their own case.
"""

from contextlib import suppress
from math import inf
from pathlib import Path
from unittest import mock

import pytest
from convergence import drawn
from core.test_cold_bodies import behind_a_conductor, dark_shunt, narrow_window, slow_to_cool
from core.test_reverse import cold_receiver, cooled_diode
from core.test_ridges import heater, hot_cell

import pvsystem as pv
from pvsystem._solver.search import tuning
from pvsystem._solver.search.step import Step
from pvsystem._solver.search.walk import Walk

pytestmark = pytest.mark.filterwarnings("ignore::pvsystem.DataWarning")

FROZEN = pv.Device(pv.Sun("6000 K") >> pv.Cell("1.1 eV", "0.1 K"))
RADIATOR = pv.Device(pv.Sky("40 K") >> pv.Absorber(pv.Band("1.5 eV")))
SHRINKING = pv.Device(
    pv.Sun("AM1.5D")
    >> pv.Cell("1.1 eV", "free", gap_coefficient="-0.9 meV/K")
    >> pv.Conductor("0.5 W/m^2/K")
)
INDOORS = Path(__file__).parent / "hard_devices" / "intermediate_bands_indoors.toml"

TWINS = 40
"""A search that goes astray is chaotic, and rounding differs between processors. So each device
stands for this many that differ in the last digits of their ambient temperature."""
LIKELIEST = {"GENTLE_START": 12, "THOROUGH_STEPS": 13, "LAMP_STEPS": 5}
"""The twin to try first, where it saves time."""


def at(kelvin, seed):
    return drawn(seed).evolve({"ambient": f"{kelvin} K"})


def twins(device, first=None):
    order = sorted(range(TWINS), key=lambda n: n != first)
    return (device.evolve({"ambient": device.ambient * (1 + 3e-15 * n)}) for n in order)


def frozen_shunt():
    radiator, cell = pv.Absorber(pv.Band("0.507 eV", outside=0.055)), pv.Cell("0.753 eV", "393.5 K")
    diode = pv.Cell("1.027 eV", "free", bifacial=True, shunt_resistance="19.6 ohm m^2")
    wires = pv.Sky("8.37 K") >> radiator, radiator.heat >> diode.heat, diode.front >> cell
    return pv.Device(*wires, ambient="324 K")


# The value that switches it off, a device or its seed, and its voltage.
CASES = {
    "CLOSE": (inf, 766, "open"),
    "ROUNDING": (0, 1151, "open"),
    "SOLVED": (0, 11677, "open"),
    "RESTING": (0, 10176, None),
    "THOROUGH_STEPS": (1000, at(383, 23896), "short"),
    "LAST_DIGIT": (0, dark_shunt(), None),
    "PLATEAU": (0, hot_cell(2, 2.002, 10, 6), None),
    "UNSURE": (1e-15, 486, "open"),
    "STEEPEST": (inf, 101181, "open"),
    "MOST_WORTH": (inf, at(386, 74168), "open"),
    "PIVOT": (1, 7916, "short"),
    "LEAST_SLOPE": (0, at(362, 1460), "short"),
    "FAINT_SLOPE": (0, 17933, None),
    "LOAD_LINE": (0, 1057, None),
    "FOLLOWING": (inf, 4058, "open"),
    "UNDERFLOW": (-1e300, FROZEN, None),
    "LONGEST_FALL": (inf, 8173, "open"),
    "LONGEST_RISE": (inf, 1460, None),
    "LONGEST_WARMING": (1000, 4058, "open"),
    "RUNAWAY_STEP": (0, 766, "open"),
    "WIDEST_RADIUS": (1e6, at(345, 8276), None),
    "RETREAT": (1, 10504, None),
    "WIDENING": (1, at(392, 42901), None),
    "SAME_CEILING": (0, 82623, None),
    "SWINGS": (1000, 4058, "open"),
    "HALVING": (1, 4818, "open"),
    "REGROWTH": (1, 12970, None),
    "INERTIA": (0, 4058, "open"),
    "PATIENCE": (1000, at(225, 5395), None),
    "TRAPPED": (inf, 10504, None),
    "COUPLED": (0, INDOORS, None),
    "POWER_KNOWN": (inf, 506, "short"),
    "DECISIVE": (inf, 10176, "open"),
    "DRIVEN_STARTS": ((), 8257, None),
    "GENTLE_START": (0, cold_receiver(), None),
    "LAMP_STEPS": (1000, frozen_shunt(), None),
    "REVERSED_START": (-100, cooled_diode(), None),
    "CHILLED_START": (1, narrow_window(), None),
    "SCATTERED_STARTS": (0, 15803, "open"),
    "CEILING": (inf, 9872, None),
    "HOTTEST_START": (1, 8276, "open"),
    "COLDEST_START": (1, RADIATOR, None),
    "HEAD_START": (1, 11620, None),
    "PREMIUM": (0, SHRINKING, None),
    "WIDEST_PREMIUM": (0.5, SHRINKING, None),
}
LIMITS = {"CONVERGED", "MOST_STEPS", "LONG_CLIMB", "MOST_STARTS"}
LIMITS |= {"AGREED", "MOST_ROUNDS", "NEGLIGIBLE", "SCANS"}
"""These bound the accuracy or the cost, and cannot be switched off."""


def test_every_tuning_number_has_its_case():
    assert {name for name in vars(tuning) if name.isupper()} == {*CASES, *LIMITS, "RUNAWAY"}


def test_a_cell_that_runs_away_finds_no_balance_in_rounding(monkeypatch):
    with pytest.raises(pv.ConvergenceError, match="gains heat that has no way out"):
        pv.Device(heater()).solve("-1 V")
    monkeypatch.setattr(tuning, "RUNAWAY", inf)
    with suppress(pv.SecondLawError):  # which is as false
        assert pv.Device(heater()).solve("-1 V")["cell"].temperature.m > 1e12


def test_a_voltage_off_the_followed_branch_is_tried_in_one_go(monkeypatch):
    monkeypatch.setattr(tuning, "SCATTERED_STARTS", 0)
    assert drawn(2500).solve("short").circuits[0].voltage.m == pytest.approx(0, abs=1e-9)


def test_a_dim_joint_potential_is_kept_tied(monkeypatch):
    monkeypatch.setattr(tuning, "SCATTERED_STARTS", 0)
    assert drawn(20010).solve("open").circuits[0].voltage.m < 0
    monkeypatch.setattr(Step, "_keep_tied", lambda self, target: None)
    with pytest.raises(pv.ConvergenceError):
        drawn(20010).solve("open")


def test_a_conductor_carries_no_more_heat_than_its_balances_ask_for(monkeypatch):
    monkeypatch.setattr(tuning, "SCATTERED_STARTS", 0)
    device = behind_a_conductor(20, 0.4, pv.Mirror())
    assert device.solve("open")["mirror"].temperature.m == pytest.approx(20)
    monkeypatch.setattr(Step, "_least_heat", lambda self, rows, balanced: None)
    with pytest.raises(pv.ConvergenceError):
        device.solve("open")


def test_cold_starts_that_race_are_given_up_too_soon(monkeypatch):
    monkeypatch.setattr(Walk, "racing", property(lambda _: True, lambda *_: None), raising=False)
    with pytest.raises(pv.ConvergenceError):
        [device.solve("short") for device in twins(slow_to_cool())]


@pytest.mark.parametrize("name", CASES)
def test_without_it_a_device_fails_or_stops_too_low(name, monkeypatch):
    off, device, voltage = CASES[name]
    if not isinstance(device, pv.Device):
        device = drawn(device) if isinstance(device, int) else pv.load(device)
    if name not in ("SCATTERED_STARTS", "HOTTEST_START", "COLDEST_START", "SAME_CEILING"):
        monkeypatch.setattr(tuning, "SCATTERED_STARTS", 0)

    def solved(device, **changes):
        with mock.patch.dict(vars(tuning), changes), suppress(pv.PVSystemError):
            return device.solve(voltage)

    def is_needed(device):
        if (best := solved(device)) is None:
            return False
        # At open or short circuit the power may be nothing but rounding, which proves nothing.
        rounding = 1e-12 * (1 + sum(abs(best[part].light_in.m) for part in best))
        least, without = best.power.m - 0.01 * abs(best.power.m), solved(device, **{name: off})
        return without is None or without.power.m < least - rounding

    assert any(map(is_needed, twins(device, LIKELIEST.get(name))))
