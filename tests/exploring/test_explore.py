"""The search of wirings, against plain enumerations and against designs that are known."""

import itertools
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import matplotlib.pyplot as plt
import numpy as np
import pytest

import pvsystem as pv

SUN = pv.Sun("6000 K")
FOCUS = SUN >> pv.Concentrator("max", name="lens")
LOW, HIGH = pv.Cell("1.1 eV", name="low"), pv.Cell("1.7 eV", name="high")
CONE = pv.AngularSelectiveSurface("5 deg", name="cone")
SPLIT = pv.SpectralSplitter("1.12 eV", name="split")
UP = pv.UpConverter(
    pv.Band("0.5 eV", "1.12 eV", 0.85, 0.15), pv.Band("1.12 eV", None, 0.95, 0.05), name="up"
)
CELL = pv.Cell("1.12 eV")
HYBRID = pv.Sun("AM1.5D") >> pv.Concentrator(300, name="lens"), [SPLIT, CELL, CONE, UP]


@pv.component
class Pane(pv.Component):
    """A user's part, which is the same from both sides if `behind` is zero."""

    behind: float = pv.parameter(default=0, at_least=0, at_most=0.1)

    def scattering(self, modes):
        return {("front", "back"): 0.9, ("back", "back"): self.behind}


@pv.component
class Demon(pv.Component):
    """Lets light in and none out, against the second law."""

    reciprocal = False

    def scattering(self, modes):
        return {("front", "back"): 1.0, ("back", "front"): 0.0, ("back", "back"): 1.0}


def pairings(ports):
    if not ports:
        yield []
        return
    first, *rest = ports
    yield from pairings(rest)
    for other in rest:
        for more in pairings([port for port in rest if port is not other]):
            yield [first >> other, *more]


def subsets(parts):
    return (some for n in range(1, len(parts) + 1) for some in itertools.combinations(parts, n))


def distinct(devices):
    """The efficiencies of the sound ones among some ways to make a device, each once."""
    found = []
    for chains, circuits in devices:
        try:
            found.append(pv.Device(*chains, circuits=circuits).solve().efficiency)
        except pv.PVSystemError:
            continue
    found = np.sort([value for value in found if value > 1e-9])[::-1]
    return found[np.append(True, -np.diff(found) > 1e-9 * found[1:])]


def by_light(parts):
    """Every pairing of every subset's ports, with no thought for symmetry."""
    for some in subsets(parts):
        cells = [part for part in some if part.terminal]
        circuits = [[], *([kind(*cells)] for kind in (pv.Series, pv.Parallel) if cells[1:])]
        for wires in pairings([SUN.output, *(p.port(name) for p in some for name in p.ports)]):
            if cells and wires and wires[0].first.component is SUN:
                yield from ((wires, each) for each in circuits)


def efficiencies(found):
    return [design.efficiency for design in found]


@pytest.mark.parametrize(
    "parts",
    [
        [LOW, HIGH],
        [LOW, Pane(0.1), pv.Mirror(0.9)],
        [LOW, Pane(), CONE],
        [pv.SpectralSplitter("1.5 eV"), LOW],
    ],
)
def test_the_ranking_is_that_of_a_plain_enumeration(parts):
    found = pv.explore(SUN, parts)
    assert efficiencies(found) == pytest.approx(distinct(by_light(parts)), rel=1e-8)
    assert found.exhaustive
    assert found.tried == len(found) + found.repeats + sum(found.rejected.values())


def test_the_ranking_of_heat_paths_is_that_of_a_plain_enumeration():
    body, engine, path = pv.Absorber(), pv.HeatEngine(), pv.Conductor("5000 W/m^2/K")
    paths = [
        [body.heat >> engine],
        [body.heat >> engine, body.heat >> path],
        [body.heat >> engine >> path],
        [body.heat >> path >> engine],
    ]
    lit = SUN >> pv.Concentrator(1000)
    expected = distinct(([lit >> body, *heat], []) for heat in paths)
    assert len(expected) == 3  # the conductor costs as much on either side of a Carnot engine
    assert efficiencies(pv.explore(lit, [path, engine, body])) == pytest.approx(expected, rel=1e-8)


def test_three_cells_have_fifteen_circuits():
    # With the light fixed: 1 apart, 3 × 2 with one pair, and the 8 networks of three.
    cells = [pv.Cell(f"{gap} eV") for gap in (1.9, 1.3)]
    last = pv.Cell("0.9 eV")
    found = pv.explore(SUN >> cells[0] >> cells[1] >> last >> pv.Mirror(), [])
    assert found.tried == 15
    nested = pv.Series(cells[0], pv.Parallel(cells[1], last))
    device = pv.Device(SUN >> cells[0] >> cells[1] >> last >> pv.Mirror(), circuits=[nested])
    assert pytest.approx(device.solve().efficiency) in efficiencies(found)


def test_the_wirings_of_the_hybrid():
    found = pv.explore(*HYBRID)
    cool = next(d for d in found if UP not in d.result or d.result[UP].temperature.m < 1750)
    rows = [(found[0], 54.973, 2996.7), (cool, 45.741, 1722.9), (found[5], 44.884, 1712.8)]
    for design, percent, kelvin in rows:
        assert 100 * design.result.efficiency == pytest.approx(percent, abs=0.01)
        assert design.result[UP].temperature.m == pytest.approx(kelvin, abs=0.5)
    assert found[0].wiring == (
        "sun >> lens >> cone >> split, split.high >> up.back, split.low >> up, split.spare >> cell"
    )


def test_it_rediscovers_the_tandem():
    found = pv.explore(SUN, [LOW, HIGH])
    assert found[0].wiring == "sun >> high >> low"
    joined = next(design for design in found if "circuits" in design.wiring)
    assert joined.wiring == "sun >> high >> low, circuits=[pv.Series(low, high)]"


def test_it_rediscovers_down_conversion_in_front_and_up_conversion_behind():
    down = pv.DownConverter("1.5 eV", name="down")
    up = pv.ElectronicUpConverter("1.5 eV", "0.6 eV", name="up")
    found = pv.explore(SUN >> pv.Concentrator(1000, name="lens"), [up, pv.Cell("1.5 eV"), down])
    assert found[0].wiring == "sun >> lens >> down >> cell >> up"


def test_it_rediscovers_solar_thermophotovoltaics():
    body = pv.AbsorberEmitter(1, pv.Band("1 eV", "1.1 eV"), 30, name="body")
    found = pv.explore(FOCUS, [pv.Mirror(), pv.Cell("1 eV"), body])
    assert found[0].wiring == "sun >> lens >> body >> cell"


def test_a_part_may_be_reached_by_heat_alone():
    diode, cell = pv.Cell("0.7 eV", "free", name="diode"), pv.Cell("0.7 eV")
    body = pv.Absorber(pv.Band("1 eV"))
    device = pv.Device(SUN >> body, body.heat >> diode.heat, diode.front >> cell.front)
    found = pv.explore(SUN >> body, [diode, cell])
    assert found[0].efficiency >= device.solve().efficiency * (1 - 1e-9) > 0.4
    assert pytest.approx(device.solve().efficiency) in efficiencies(found)


def test_a_load_may_be_driven_by_any_circuit():
    load = pv.Electrolyser("2 V")
    found = pv.explore(SUN, [LOW, HIGH, load], require=lambda r: r[load].running)
    assert found[0].wiring.endswith("circuits=[pv.Series(low, high, load=electrolyser)]")
    assert found.rejected["lacks a part that require asks for"] > 0


def test_symmetry_is_found_from_the_optics_and_not_from_the_class():
    tried = [pv.explore(SUN, [LOW, Pane(behind)]).tried for behind in (0, 0.1)]
    assert tried == [6, 10]
    assert not pv.explore(SUN, [LOW, Pane()], {"pane.behind": (0, 0.1)}, budget=6).exhaustive


def test_equal_parts_are_interchangeable_unless_require_may_tell_them_apart():
    one, other = pv.Cell("1.1 eV"), pv.Cell("1.1 eV")
    assert 2 * pv.explore(SUN, [one, one]).tried == pv.explore(SUN, [LOW, HIGH]).tried
    found = pv.explore(SUN, [one, other], require=lambda r: one not in r)
    assert found[0].wiring == "sun >> cell_2"


def test_an_idle_part_is_left_out():
    found = pv.explore(SUN, [pv.Filter(1), pv.Mirror(), LOW])
    assert [design.wiring for design in found] == ["sun >> low", "sun >> low.back"]


def test_failures_are_counted_by_reason_and_never_ranked():
    found = pv.explore(SUN, [pv.Cell("1.1 eV"), Demon(), pv.Concentrator(1e5)])
    assert {"cannot be built", "breaks the second law"} <= found.rejected.keys()
    assert "étendue limit" in found.failures["sun >> concentrator >> cell"]
    assert found.failures["sun >> demon >> cell.back"].startswith("breaks the second law: demon")
    assert not any(design.result.violations for design in found)
    trapped = pv.explore(SUN >> Demon() >> pv.Cell("1.1 eV"), [])
    assert trapped.rejected == {"no steady state": 1}
    with pytest.raises(IndexError, match="no steady state"):
        trapped[0]


def test_each_wiring_is_judged_at_its_own_best_parameters():
    vary = {"low.bandgap": ("0.5 eV", "2.5 eV")}
    found = pv.explore(pv.Sun("AM1.5D"), [LOW, CONE], vary)
    assert len(found) > 3
    gaps = pv.quantity(np.linspace(0.5, 2.5, 2001), "eV")
    for design in found:
        best = design.device.evolve({"low.bandgap": gaps}).solve().efficiency.max()
        assert design.efficiency == design.result.efficiency == pytest.approx(best, abs=2e-5)
        assert design.device.components["low"].bandgap == design.parameters["low.bandgap"]


def test_a_part_that_takes_no_arrays_and_refuses_some_values():
    @pv.component
    class Picky(pv.Filter):
        level: int = pv.parameter(default=1, whole=True)

        def scattering(self, modes):
            if self.level > 3:
                raise pv.InputError("too high")
            return {("front", "back"): self.level / 4}

    (design,) = pv.explore(SUN >> Picky(1) >> CELL, [], {"picky.level": range(1, 6)})
    assert design.parameters == {"picky.level": 3}


def test_parameters_that_break_the_second_law_are_never_the_best():
    @pv.component
    class Boastful(pv.Component):
        claim: float = pv.parameter(default=1)
        ports, engine = ("heat", "heat_out"), True

        def conversion(self, state):
            return self.claim * (1 - state.sink_temperature / state.temperature)

    lit = SUN >> pv.Concentrator(100) >> pv.Absorber(temperature="350 K") >> Boastful()
    (design,) = pv.explore(lit, [], {"boastful.claim": (0.5, 2)})
    assert design.parameters["boastful.claim"] == pytest.approx(1, abs=1e-3)
    assert not design.result.violations


def test_a_long_search_shows_its_progress(monkeypatch, capsys):
    monkeypatch.setattr("pvsystem._studies.progress._PATIENCE", 0)
    monkeypatch.setattr("pvsystem._studies.progress._watched", lambda: True)
    pv.explore(SUN, [LOW, CONE])
    assert "explore: survey" in capsys.readouterr().err


def test_a_requirement_bounds_the_parameters():
    lit = SUN >> pv.Concentrator(10, name="lens") >> CELL
    (design,) = pv.explore(lit, [], {"lens.ratio": (1, 1e5)}, lambda r: r[CELL].voltage.m <= 0.9)
    assert design.result[CELL].voltage.m == pytest.approx(0.9, abs=1e-6)
    assert design.result[CELL].voltage.m <= 0.9


def test_a_requirement_sees_all_of_one_design_at_a_time():
    seen = set()

    def never(result):
        if (current := round(result[CELL].current.m)) in seen:
            return False
        seen.add(current)
        alone = result.device.solve()
        for figure in (lambda r: r[CELL].losses["emission"], lambda r: r.flow(CELL.front).entropy):
            assert figure(result).m == pytest.approx(figure(alone).m, rel=1e-9)
        assert result.efficiency == pytest.approx(alone.efficiency, rel=1e-9)
        return False

    found = pv.explore(SUN >> CELL, [], {"cell.multiplicity": range(1, 3)}, never)
    assert (found.rejected, len(seen)) == ({"refused by require": 1}, 2)


def test_a_design_can_be_pasted_saved_and_drawn(tmp_path):
    found = pv.explore(SUN >> pv.Cell("1.9 eV"), [pv.Cell("1 eV"), pv.Electrolyser("0.5 V")])
    body = SUN >> pv.Concentrator(100) >> pv.Absorber()
    heated = pv.explore(body, [pv.HeatEngine(), pv.Conductor("500 W/m^2/K")])
    for design, parts in [(d, each.parts) for each in (found, heated) for d in each[:5]]:
        pasted = eval(f"pv.Device({design.wiring})", {"pv": pv, **parts})
        design.save(tmp_path / "d.toml")
        for device in (pasted, pv.load(tmp_path / "d.toml")):
            assert device.solve().efficiency == pytest.approx(design.efficiency, rel=1e-9)
    assert f"Exhaustive: all {found.tried} wirings" in str(found)
    assert f"{100 * found[0].efficiency:.3f} %" in str(found)
    assert found[9].wiring in str(found)
    assert len(drawn := found.plot(2)) == 2
    assert any(text.get_text() == "cell_2" for text in drawn[1].texts)
    plt.close("all")


def test_too_many_wirings_are_refused_before_any_is_solved(monkeypatch):
    monkeypatch.setattr(pv.Device, "_operate", None)
    with pytest.raises(pv.InputError, match=r"roughly [\d,]+ wirings.*budget="):
        pv.explore(SUN, [SPLIT, LOW, HIGH, CONE, UP], {"low.ere": (0.1, 1)})


def test_a_seeded_search_keeps_to_its_budget_and_says_so():
    cells = [
        pv.Cell(f"{gap} eV", name=name) for name, gap in zip("abc", (0.9, 1.4, 2), strict=True)
    ]
    found = pv.explore(SUN, [*cells, CONE, pv.Diffuser()], budget=120, seed=1)
    assert (found.tried, found.exhaustive) == (120, False)
    assert str(found).startswith("Not exhaustive: 120 of roughly")
    assert found[0].wiring == "sun >> cone >> c >> b >> a"
    assert pv.explore(SUN, [LOW, HIGH], budget=28).exhaustive


def test_a_seeded_search_reaches_the_same_wirings_as_an_exhaustive_one():
    parts = [LOW, CONE, pv.Conductor("9 W/m^2/K"), pv.Electrolyser("0.5 V")]
    every = pv.explore(SUN, parts)
    most = pv.explore(SUN, parts, budget=every.tried - 1)
    assert most.tried == every.tried - 1
    assert {design.wiring for design in every} >= {design.wiring for design in most[:3]}


def without_high(result):
    return HIGH not in result or result[HIGH].voltage.m > 1


def test_the_result_does_not_depend_on_the_executor():
    def search(executor):
        parts = [LOW, HIGH, Pane()]
        return pv.explore(SUN, parts, require=without_high, budget=45, seed=3, executor=executor)

    alone = search(None)
    assert alone.rejected["refused by require"]
    for pool in (ThreadPoolExecutor, ProcessPoolExecutor):
        with pool(2) as executor:
            assert str(search(executor)) == str(alone)


@pytest.mark.parametrize(
    ("source", "parts", "options", "message"),
    [
        (LOW, [HIGH], {}, "takes a source first"),
        (SUN, LOW, {}, "must be a list"),
        (SUN, [pv.Mirror], {}, "call it"),
        (SUN, [CONE], {}, "add a cell or an engine"),
        (SUN, [LOW, LOW], {}, "two parts are called 'low'"),
        (SUN, [pv.Cell(["1 eV", "2 eV"])], {}, "cell.bandgap is an array"),
        (SUN >> pv.Concentrator(1e5), [LOW], {}, "étendue limit"),
        (SUN, [LOW], {"vary": {"lo.ere": (0.1, 1)}}, "did you mean 'low'"),
        (SUN, [LOW], {"vary": {"low.gap": ("1 eV", "2 eV")}}, "did you mean 'bandgap'"),
        (SUN, [LOW], {"vary": {"low.bandgap": (1, 2)}}, "needs a unit"),
        (SUN, [LOW], {"vary": {"ambient": (200, 300)}}, "needs a unit"),
        (SUN, [LOW], {"vary": {"low": (1, 2)}}, "name a parameter"),
        (SUN, [LOW], {"require": lambda r: r["lo"].power.m > 0}, "did you mean 'low'"),
        (SUN, [LOW], {"require": lambda r: r.power}, "True or False"),
        (SUN, [LOW], {"require": True}, "takes a function"),
        (SUN, [LOW], {"budget": 0}, "budget must be"),
        (SUN, [LOW], {"ambient": 300}, "needs a unit"),
    ],
)
def test_bad_input(source, parts, options, message):
    with pytest.raises(pv.InputError, match=message):
        pv.explore(source, parts, **options)
