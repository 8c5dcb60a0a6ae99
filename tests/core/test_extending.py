"""Users' own components: sound ones work everywhere, and faulty ones are caught."""

import ast
import math
from pathlib import Path

import attrs
import numpy as np
import pytest
from planck import SUN, amperes, maximum
from scipy.constants import e

import pvsystem as pv
from pvsystem.testing import check_component

BAND, LINE = pv.Band("1 eV", "2 eV", 0.9, 0.1), pv.Band("1 eV", "1.1 eV", 0.1)
BUILT_IN = [
    pv.Absorber(BAND),
    pv.AbsorberEmitter(BAND, LINE, 5),
    pv.AngularSelectiveSurface("20 deg", BAND, 0.9),
    pv.Assembly(pane := pv.Filter(BAND), ports={"front": pane.front}),
    pv.Cell(
        "1.1 eV",
        "350 K",
        0.1,
        True,
        2,
        series_resistance="1 ohm cm^2",
        shunt_resistance="1 ohm m^2",
    ),
    pv.Cell("0.8 eV", multiplicity=3, multiplication="brendel", multiplication_efficiency=0.8),
    pv.Cell("0.8 eV", multiplicity=3, multiplication="abrams"),
    pv.Cell("0.8 eV", multiplicity=3, multiplication="werner"),
    pv.Circulator(BAND),
    pv.Concentrator(10),
    pv.Conductor("5 W/m^2/K"),
    pv.Electrolyser("0.6 V", "1 A/m^2", "1 ohm cm^2"),
    pv.Thermoelectric(1),
    pv.HotCarrierCell("1 eV", "1.9 eV", "0.1 W/m^2/K"),
    pv.Diffuser(BAND, 0.5),
    pv.DownConverter("1.1 eV"),
    pv.DownConverter("0.9 eV", 3, 0.8, reciprocal=True, backscatter=0.2),
    pv.DownConverter("1.1 eV", reciprocal=True, index=3.6),
    pv.DownShifter(pv.Band("2 eV"), LINE, 0.9, 1.5),
    pv.ElectronicUpConverter("2 eV", "0.8 eV", "0.1 eV"),
    pv.Filter(BAND, 0.5),
    pv.HeatEngine(0.5),
    pv.HotBody("1500 K", BAND),
    pv.HotCarrierCell("1 eV"),
    pv.IntermediateBandCell("1.95 eV", "0.71 eV", relaxation="0.1 eV"),
    pv.LuminescentAbsorber("0.5 eV", 0.9, 1.5, absorptance=0.8),
    pv.MaterialCell("Si", "150 um", doping="1e15 cm^-3", lifetime="5 ms"),
    pv.MeasuredCell(eqe := pv.Curve.urbach("1.5 eV", "15 meV").through("1 um"), transmittance=1),
    pv.MeasuredStack([eqe], transmittance=1),
    pv.Mirror(BAND),
    pv.NonReciprocalStack(["1.7 eV", "1.1 eV"]),
    pv.PMLSC(photon_yield=2),
    pv.Sky("200 K"),
    pv.SpectralSplitter("1.2 eV"),
    pv.Stack(["1.7 eV", "1.1 eV"], index=3),
    pv.Sun("AM1.5G"),
    pv.ThermoradiativeCell("0.2 eV", "500 K"),
    pv.TripletUpConverter(
        pv.Band("1.3 eV", "2 eV", 0.9),
        pv.Band("1.9 eV", inside=0.8),
        triplet_energy="1.1 eV",
        annihilation_rate="1e9 L/mol/s",
        triplet_lifetime="1 ms",
        concentration="6e18 cm^-3",
        thickness="100 um",
        spin_factor=0.4,
        triplet_yield=0.9,
        quantum_yield=0.8,
    ),
    pv.UpConverter(BAND, pv.Band("2 eV")),
]


@pytest.mark.parametrize("component", BUILT_IN, ids=lambda part: type(part).__name__)
def test_built_in_components_pass_their_check(component):
    assert check_component(component, trials=4) is None


def test_every_built_in_class_is_checked():
    exported = (getattr(pv, name) for name in pv.__all__)
    classes = {c for c in exported if isinstance(c, type) and issubclass(c, pv.Component)}
    assert classes - {type(part) for part in BUILT_IN} == {pv.Component, pv.Load}


def test_built_in_components_use_only_what_users_get():
    for path in (Path(pv.__file__).parent / "_components").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            module = getattr(node, "module", None) or ""
            if module.startswith("pvsystem._") and "._components" not in module:
                assert {alias.name for alias in node.names} <= set(pv.__all__), path.name


@pv.component
class AugerCell(pv.Cell):
    coefficient: float = pv.parameter("1/s/m^2", default="1e-3 1/s/m^2", kw_only=True)

    def losses(self, state):
        auger = self.coefficient.m * np.expm1(1.5 * state.potential() / state.kT)
        return {**super().losses(state), "Auger": auger * state.modes.aperture().area}


def test_one_method_adds_a_loss_under_its_own_name():
    def auger(volts):
        return e * 0.5 * np.expm1(1.5 * volts / 0.025851999786435535)

    volts, power = maximum(
        lambda v: v * (SUN * amperes(1.1, np.inf, 6000) - amperes(1.1, np.inf, 300, v) - auger(v)),
        1,
    )
    cell = AugerCell("1.1 eV", coefficient=pv.quantity([0.5, 1e-20], "1/s/m^2"))
    part = pv.Device(pv.Sun("6000 K") >> cell).solve()["auger_cell"]
    assert part.power.m[0] == pytest.approx(power, rel=1e-8)
    assert part.losses["Auger"].m[0] > 1.1 * auger(volts) > 1e9 * part.losses["Auger"].m[1]
    check_component(AugerCell("1.1 eV"), trials=3)


def test_a_plain_attrs_subclass_works_too():
    @attrs.frozen
    class Pane(pv.Component):
        share: float = pv.parameter(at_least=0, at_most=1)

        def scattering(self, modes):
            return {("front", "back"): self.share}

    result = pv.Device(pv.Sun("AM0") >> Pane([0.5, 0.2]) >> Pane(0.5) >> Pane(0.5)).solve()
    assert result.flow("pane_3.back").power.m == pytest.approx(np.array([0.125, 0.05]) * 1347.934)


def test_an_adiabatic_cell_finds_its_temperature():
    class Insulated(pv.Cell):
        adiabatic = True

    cell = Insulated("1.4 eV", series_resistance="1 ohm cm^2")
    part = pv.Device(pv.Sun("6000 K") >> cell).solve("0.1 V")[cell]
    held = pv.Cell("1.4 eV", part.temperature, series_resistance="1 ohm cm^2")
    check = pv.Device(pv.Sun("6000 K") >> held).solve("0.1 V")[held]
    assert part.temperature.m > 1000
    assert check.heat.m == pytest.approx(0, abs=1e-5)
    assert check.current.m == pytest.approx(part.current.m)


class Diode(pv.Component):
    """Passes light one way and reflects it the other: the classic perpetual motion."""

    def scattering(self, modes):
        return {("front", "back"): 1, ("back", "front"): 0, ("back", "back"): 1}


class Isolator(pv.Component):
    """A real one: it absorbs what comes from behind, and glows to the front."""

    reciprocal = False

    def scattering(self, modes):
        return {("front", "back"): 1, ("back", "front"): 0}

    def transitions(self, modes):
        return {"load": pv.Transition({"back": 1}, emits={"front": 1})}


class Greedy(pv.Cell):
    def voltage(self, state):
        return 2.5 * state.potential()


def test_the_audit_catches_an_optical_diode_and_accepts_an_isolator():
    def device(valve):
        return pv.Device(pv.Sun("AM1.5G") >> valve >> pv.Absorber())

    with (
        pytest.warns(pv.ComponentWarning, match="diode: scattering"),
        pytest.raises(pv.SecondLawError, match=r"diode generates -\d.* W/K.*strict=False"),
    ):
        pv.Device(pv.Sun("AM0") >> Diode() >> pv.Mirror(0.5)).solve()
    assert device(Isolator()).solve()["isolator"].entropy_generation.m > 0
    check_component(Isolator())


def test_a_violation_is_listed_and_printed_when_not_strict():
    result = pv.Device(pv.Sun("AM1.5G") >> Greedy("1.34 eV")).solve(strict=False)
    assert result.violations == ["greedy"]
    assert "BREAKS THE SECOND LAW" in str(result)


def test_a_balance_that_cannot_close_names_its_component():
    class Broken(pv.Cell):
        def losses(self, state):
            return {"odd": np.log(state.potential() - 5)}

    class Hoarder(pv.Component):
        adiabatic = True
        ports = ("front",)

        def transitions(self, modes):
            return {"in": pv.Transition({"front": 1}, emits={})}

    with pytest.raises(pv.ConvergenceError, match="pairs in broken will not close: its physics"):
        pv.Device(pv.Sun("AM0") >> Broken("1 eV")).solve()
    with pytest.raises(pv.ConvergenceError, match="energy balance of hoarder will not close"):
        pv.Device(pv.Sun("AM0") >> Hoarder()).solve()


def optic(scattering):
    @pv.component
    class Optic(pv.Component):
        edge: pv.Quantity = pv.photon_energy(default="1 eV")

    Optic.scattering = scattering
    return Optic()


def cell(**methods):
    return type("Odd", (pv.Cell,), methods)("1.1 eV")


def link(**members):
    return type("Link", (pv.Component,), {"ports": ("heat", "heat_out"), **members})()


def load(**methods):
    return type("Odd", (pv.Load,), methods)()


def absorbing(**options):
    def transitions(self, modes):
        absorbs = {"front": self.absorption(modes.energy)}
        return {"interband": pv.Transition(absorbs, **{"carriers": {"pairs": 1}} | options)}

    return cell(transitions=transitions)


def area(state):
    return state.modes.aperture().area


THROUGH = ("front", "back")
FAULTS = {
    r"1.5 times the light that reaches 'front'": optic(lambda s, m: {THROUGH: 1.5}),
    r"must not be negative or NaN": optic(lambda s, m: {THROUGH: np.nan * m.energy}),
    r"does not broadcast to \(band, zone": optic(lambda s, m: {THROUGH: 0 * m.energy.ravel()}),
    r"names no port of its own; did you mean 'back'": optic(lambda s, m: {("front", "bak"): 1}),
    r"scattering\(\) must return": optic(lambda s, m: 0.5),
    r"take .m of a quantity": optic(lambda s, m: {THROUGH: s.edge}),
    r"np.where in place of `if`": optic(lambda s, m: {THROUGH: 1 if s.edge.m > 1 else 0.5}),
    r"an array for edge gives other": optic(lambda s, m: {THROUGH: np.max(s.edge.m) ** 4 / 2}),
    r"List every photon energy": optic(lambda s, m: {THROUGH: m.energy > 1.5 * s.edge.m}),
    r"every angle in cones": optic(lambda s, m: {THROUGH: m.within(50)}),
    r"a smooth dependence needs many": optic(lambda s, m: {THROUGH: np.sqrt(1 - m.sine() ** 2)}),
    r"Its physics needs numbers: take .m": optic(lambda s, m: {THROUGH: m.energy + s.edge}),
    r"nothing calls its 'loss'; did you mean 'losses'": cell(loss=lambda s, state: {}),
    r"no heat passes it": link(conducted_heat=lambda s, state: None),
    r"give it a reservoir of its own": absorbing(carriers={"pairs": 1, "level": -1}),
    r"otherwise on 1 cm²": cell(losses=lambda s, state: {"x": 1e18 * state.potential()}),
    r"another share from 'front' to 'back' than back": Diode(),
    r"does not emit as it absorbs": absorbing(gain=lambda arriving: 0.5),
    r"its terminal draws on 'pairs'": absorbing(carriers={"pears": 1}),
    r"from photons of no energy": cell(absorption=lambda s, energy: 0.5 + 0 * energy),
    r"use NumPy's functions": cell(losses=lambda s, state: {"x": math.exp(state.potential())}),
    r"must vanish at zero chemical potential": cell(
        losses=lambda s, state: {"x": 1e3 * area(state)}
    ),
    r"up their chemical potential": cell(
        losses=lambda s, state: {"x": -1e15 * area(state) * state.potential()}
    ),
    r"resistance\(\) may not be negative": cell(resistance=lambda s, m: -1e-4 / m.aperture().area),
    r"parameter ere has no effect": type("Odd", (pv.Cell,), {"losses": lambda s, state: {}})(
        "1.1 eV", ere=1e-4
    ),
    r"parameter absorptance has no effect": type(
        "Odd", (pv.Cell,), {"absorption": lambda s, energy: 1.0 * (energy > s.bandgap.m)}
    )("1.1 eV", absorptance=0.5),
    r"parameter edge has no effect": optic(lambda s, m: {THROUGH: 0.5}),
    r"on a finer grid": cell(
        losses=lambda s, state: {
            "x": state.luminescence("interband", 1e4 * area(state) * (state.modes.energy < 1.2))
        }
    ),
    r"conversion\(\) may not exceed": link(engine=True, conversion=lambda s, state: 0.9),
    r"cold side of both is state.sink_temperature": link(
        engine=True, conversion=lambda s, state: 1 - state.modes.ambient / state.temperature
    ),
    r"must run from hot to cold": link(
        conducted_heat=lambda s, state: 50 * (state.temperature - state.modes.ambient)
    ),
    r"must vanish between equal temperatures": cell(
        conducted_heat=lambda s, state: area(state) * (state.temperature - 290)
    ),
    r"its conducted_heat\(\) is in W": cell(
        adiabatic=True, conducted_heat=lambda s, state: state.temperature - state.sink_temperature
    ),
    r"extracted_energy\(\) pay for": type(
        "Odd", (pv.HotCarrierCell,), {"extracted_energy": lambda s, state: 1.2}
    )("1 eV", "1.9 eV"),
    r"voltage_at\(\) falls from": load(
        voltage_at=lambda s, i, state: 1 + np.exp(-i / 100) + 0.001 * i
    ),
    r"work_at\(\) exceeds": load(
        voltage_at=lambda s, i, state: 1 + 0 * i, work_at=lambda s, i, state: 1.1 * i
    ),
    r"at_temperature\(\) gives other optics": cell(
        at_temperature=lambda s, kelvin: s.standing_in(
            bandgap=pv.quantity(s.bandgap.m - 5e-4 * (float(np.mean(kelvin)) - 300), "eV")
        )
    ),
    r"voltage\(\) may not exceed": cell(voltage=lambda s, state: 1.3 * state.potential()),
}


@pytest.mark.parametrize(("message", "component"), FAULTS.items())
def test_the_check_says_what_to_fix(message, component):
    with pytest.raises(AssertionError, match=message):
        check_component(component)


@pv.component
class Heater(pv.Component):
    temperature: pv.Quantity = pv.parameter("degC", default="0 degC")
    onset: pv.Quantity = pv.parameter("degC", default="25 degC")

    def scattering(self, modes):
        return {THROUGH: 0.5 + self.onset.m / 1000}


@pytest.mark.parametrize(
    "component",
    [
        Heater(),
        Heater("80 degC", "0 degC"),
        pv.Cell("1.1 eV", "free", gap_coefficient="-0.45 meV/K"),
        pv.Cell("1.1 eV", "300 K", gap_coefficient="-0.45 meV/K", back_index=2, coupling=False),
        pv.Absorber(BAND, "free"),
        pv.Conductor("5 W/K"),
        pv.HotCarrierCell("1 eV", "1.9 eV", "0.1 W/K"),
        pv.Electrolyser("3 V", "1 A/m^2"),
        load(voltage_at=lambda s, current, state: 0.01 * current),
    ],
    ids=repr,
)
def test_sound_components_of_every_kind_pass(component):
    assert check_component(component, trials=4) is None


def test_a_forgotten_decorator_is_named():
    class Pane(pv.Component):
        share: float = pv.parameter(default=1)

    with pytest.raises(pv.InputError, match=r"put @pv\.component above the class"):
        Pane()
    with pytest.raises(pv.InputError, match=r"put @pv\.component above the class"):
        Pane(0.5)


def test_work_fetched_with_once_is_done_once_in_each_solve():
    calls = []

    class Counting(pv.Cell):
        def _table(self, modes):
            calls.append("made")

        def losses(self, state):
            calls.append("fetched")
            state.modes.once(self._table)
            return super().losses(state)

    device = pv.Device(pv.Sun("6000 K") >> Counting("1.1 eV"))
    for solves in (1, 2):
        device.solve()
        assert calls.count("made") == solves < calls.count("fetched")


def test_the_exported_constants_give_the_radiation_constants():
    given = pv.constants
    second = given.HC / given.BOLTZMANN
    assert second == pytest.approx(1.438776877e-2, rel=1e-9)  # m K
    stefan = given.MODE_DENSITY * given.CHARGE * given.BOLTZMANN**4 * math.pi**5 / 15
    assert stefan == pytest.approx(5.670374419e-8, rel=1e-9, abs=0)
