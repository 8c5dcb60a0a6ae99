"""Paths that are all but infinitely fast give their limit, or are refused."""

import numpy as np
import pytest

import pvsystem as pv

SUN = pv.Sun("AM1.5G")
pytestmark = pytest.mark.filterwarnings("ignore:the voltage of .* is one of many")


@pv.component
class TwoPools(pv.Cell):
    """A cell whose blue light fills a second reservoir, which drains into the first."""

    rate: float = pv.parameter(default=1, kw_only=True)

    def edges(self):
        return [*super().edges(), 2.0]

    def transitions(self, modes):
        blue, absorbs = modes.energy > 2, self.absorption(modes.energy)
        return {
            "red": pv.Transition({"front": absorbs * ~blue}, {"pairs": 1}),
            "blue": pv.Transition({"front": absorbs * blue}, {"hot": 1}),
        }

    def losses(self, state):
        hot, cold = (np.exp(state.potential(name) / state.kT) for name in ("hot", "pairs"))
        return {"transfer": {"hot": self.rate * (hot - cold), "pairs": self.rate * (cold - hot)}}


@pytest.mark.parametrize("gap", ["0.9 eV", "1.1 eV"])
@pytest.mark.parametrize("voltage", [None, "0.6 V", "0.8 V", "open"])
def test_a_fast_transfer_is_right_or_refused(gap, voltage):
    plain = pv.Device(SUN >> pv.Cell(gap)).solve(voltage)["cell"]
    refused = []
    for exponent in [*range(8, 36, 2), 60]:
        cell = TwoPools(gap, rate=10.0**exponent)
        try:
            found = pv.Device(SUN >> cell).solve(voltage)[cell]
        except pv.ConvergenceError as error:
            assert "faster than" in str(error)
            refused.append(exponent)
        else:
            assert found.power.m == pytest.approx(plain.power.m, rel=1e-6)
            assert found.voltage.m == pytest.approx(plain.voltage.m, abs=1e-4)
    assert 14 < min(refused) < 24


def test_in_equilibrium_no_transfer_is_too_fast():
    result = pv.Device(pv.Sun("300 K") >> TwoPools("1.1 eV", rate=1e40)).solve()
    assert result.power.m == 0


def to_the_surroundings(path):
    cell = pv.Cell("1.3 eV", "free" if path else None)
    return (SUN >> cell, cell.heat >> path) if path else (SUN >> cell,)


def before_an_engine(path):
    body, engine = pv.Absorber(), pv.HeatEngine()
    return SUN >> body, body.heat >> path >> engine if path else body.heat >> engine


def behind_an_engine(path):
    body, engine = pv.Absorber(), pv.HeatEngine()
    return SUN >> body, body.heat >> engine >> path if path else body.heat >> engine


def between_bodies(path):
    body, diode = pv.Absorber(), pv.Cell("0.2 eV", "free")
    return SUN >> body, body.heat >> path >> diode.heat if path else body.heat >> diode.heat


@pytest.mark.parametrize(
    "wired", [to_the_surroundings, before_an_engine, behind_an_engine, between_bodies]
)
def test_a_good_conductor_is_a_perfect_contact_or_refused(wired):
    limit = pv.Device(*wired(None)).solve()
    for exponent in (9, 12, 14, 15, 20):
        try:
            found = pv.Device(*wired(pv.Conductor(f"1e{exponent} W/K"))).solve()
        except pv.ConvergenceError as error:
            assert exponent > 9 and "conductor" in str(error)
        else:
            for figure in ("power", "entropy_generation"):
                assert getattr(found, figure).m == pytest.approx(getattr(limit, figure).m, 1e-5)


@pytest.mark.parametrize("wired", [before_an_engine, between_bodies])
@pytest.mark.parametrize("exponent", [12, 15, 20])
def test_between_free_temperatures_no_conductor_is_too_good(wired, exponent):
    found = pv.Device(*wired(pv.Conductor(f"1e{exponent} W/K"))).solve()
    assert found.power.m == pytest.approx(pv.Device(*wired(None)).solve().power.m, 1e-7)


@pytest.mark.parametrize("voltage", ["open", "short"])
def test_a_conductor_to_a_dead_end_leaves_the_faintest_light_to_set_the_temperature(voltage):
    sun, cell = pv.Sun("400 K"), pv.Cell("2.6 eV", "free")
    alone = pv.Device(sun >> cell).solve(voltage)[cell]
    dead_end = cell.heat >> pv.Conductor("1 W/K") >> pv.Thermoelectric(1) >> pv.Conductor("0 W/K")
    found = pv.Device(sun >> cell, dead_end).solve(voltage)[cell]
    assert alone.temperature.m > 300.5
    assert found.temperature.m == pytest.approx(alone.temperature.m, rel=1e-7)


def test_the_refusal_names_the_conductor_the_point_and_the_cure():
    good = pv.Conductor(pv.quantity([1e3, 1e20], "W/K"), name="good")
    body = pv.Absorber()
    with pytest.raises(pv.ConvergenceError, match=r"^good passes .* index .1,.* a.heat >> b.heat"):
        pv.Device(SUN >> body, body.heat >> pv.Conductor("1 W/K"), body.heat >> good).solve()


def test_a_vast_emitter_is_refused_as_a_good_conductor_is():
    vast = pv.AbsorberEmitter(pv.Band("1 eV"), pv.Band("0.1 eV"), area_ratio=1e16)
    with pytest.raises(pv.ConvergenceError, match="smaller conductance or étendue"):
        pv.Device(SUN >> vast).solve()
