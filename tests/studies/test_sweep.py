"""A sweep gives what solving each point on its own gives, whatever its axes and its `build`."""

import functools
import itertools
import math
import pickle
import tracemalloc
from importlib.resources import files

import numpy as np
import pytest
from matplotlib.figure import Figure

import pvsystem as pv

GAPS = pv.quantity(np.linspace(0.9, 1.7, 9), "eV")


def cell(gap, spectrum="AM1.5G", **parameters):
    return pv.Device(pv.Sun(spectrum) >> pv.Cell(gap, **parameters))


def one_by_one(build, figure=lambda result: result.efficiency, **axes):
    points = (dict(zip(axes, p, strict=True)) for p in itertools.product(*axes.values()))
    found = [figure(build(**point).solve()) for point in points]
    return np.reshape(found, [len(values) for values in axes.values()])


def spying(build):
    calls = []

    def spy(**parameters):
        calls.append(parameters)
        return build(**parameters)

    return spy, calls


def test_published_single_junctions():
    swept = pv.sweep(cell, gap=["1.34 eV"], ere=[1, 0.01], bifacial=[False, True])
    assert swept.efficiency[0, :, 0] == pytest.approx([0.33679, 0.29623], abs=1e-5)
    assert swept.efficiency[0, 0, 1] == pytest.approx(0.33067, abs=1e-5)
    assert swept["cell"].voltage[0, 0, 0].m_as("V") == pytest.approx(0.9869, abs=2e-4)
    assert swept.best.parameters == {"gap": pv.quantity(1.34, "eV"), "ere": 1, "bifacial": False}


def test_dimensions_follow_the_arguments_and_objects_are_looped_over():
    spectra = ["AM1.5D", pv.Spectrum.standard("AM1.5G") * 2]
    axes = {"ere": np.array([1e-3, 0.1, 1]), "spectrum": spectra, "gap": GAPS[:4]}
    spy, calls = spying(cell)
    swept = pv.sweep(spy, **axes)
    assert swept.shape == (3, 2, 4)
    assert list(swept.axes) == ["ere", "spectrum", "gap"]
    assert swept.axes["spectrum"][1] is spectra[1]
    assert swept.efficiency == pytest.approx(one_by_one(cell, **axes), rel=1e-9)
    assert [np.size(call["gap"]) for call in calls if np.ndim(call["gap"])] == [12, 12]


@pytest.mark.parametrize(
    "gap",
    [
        ["1.1 eV", "1400 meV"],
        ("1.1eV", "1.4eV"),
        [pv.quantity(1.1, "eV"), "1.4 eV"],
        ["1.1 eV", "885.6014 nm"],
        pv.quantity([1127.1291, 885.6014], "nm"),
        np.array(["1.1 eV", "1.4 eV"]),
        (f"{gap} eV" for gap in (1.1, 1.4)),
    ],
)
def test_ways_to_write_an_axis(gap):
    expected = cell(["1.1 eV", "1.4 eV"]).solve().efficiency
    assert pv.sweep(cell, gap=gap).efficiency == pytest.approx(expected, rel=1e-6)


def test_single_values_celsius_and_words_among_numbers():
    def build(gap, ratio, temperature):
        lens = pv.Concentrator(ratio)
        return pv.Device(pv.Sun("AM1.5D") >> lens >> pv.Cell(gap, temperature))

    axes = {"ratio": [10, "max"], "temperature": ["25 degC", "80 degC"]}
    swept = pv.sweep(build, gap="1.1 eV", **axes)
    assert swept.efficiency == pytest.approx(one_by_one(build, gap=["1.1 eV"], **axes), rel=1e-9)


def test_names_that_look_like_quantities_stay_names():
    def build(wiring):
        stack = pv.Stack(["1.8 eV", "0.9 eV"], series={"2T": True, "4T": False}[wiring])
        return pv.Device(pv.Sun("AM1.5G") >> stack)

    swept = pv.sweep(build, wiring=["2T", "4T"])
    assert swept.best.parameters == {"wiring": "4T"}
    assert swept["stack"].voltage.m.mask.tolist() == [False, True]


def test_a_whole_number_that_changes_the_wiring_leaves_the_other_axes_batched():
    def build(gap, junctions):
        gaps = [gap * 1.3**n for n in reversed(range(junctions))]
        return pv.Device(pv.Sun("AM1.5G") >> pv.Stack(gaps))

    spy, calls = spying(build)
    gaps = pv.quantity(np.linspace(0.8, 1.4, 200), "eV")
    swept = pv.sweep(spy, gap=gaps, junctions=range(1, 4))
    assert len(calls) < 60
    assert type(swept.best.parameters["junctions"]) is int
    expected = one_by_one(build, gap=gaps[::50], junctions=range(1, 4))
    assert swept.efficiency[::50] == pytest.approx(expected, rel=1e-9)
    assert (swept["stack.cell_3"].voltage.m.mask == [True, True, False]).all()
    assert not swept.failed.any()


@pv.component
class Dimmer(pv.Component):
    share: object

    def scattering(self, modes):
        return {("front", "back"): self.share()}


def dimmed(gap, share):
    return pv.Device(pv.Sun("AM1.5G") >> Dimmer(share) >> pv.Cell(gap))


HIDDEN = {}


def through_a_global(gap):
    HIDDEN["share"] = np.min(gap.m) / 2
    return dimmed(gap, hidden_share)


def hidden_share():
    return HIDDEN["share"]


def in_place(gap):
    gap *= 1.1
    return cell(gap)


AWKWARD = {
    "branches": lambda gap: cell(gap, ere=0.1 if gap.m > 1.25 else 1),
    "formats": lambda gap: cell(f"{gap.m} eV"),
    "uses math": lambda gap: cell(gap, ere=math.exp(-gap.m)),
    "names": lambda gap: cell(gap, name=f"cell at {gap.m}"),
    "takes the greatest": lambda gap: cell(gap, ere=np.max(gap.m) / 2),
    "takes the mean": lambda gap: cell(np.mean(gap)),
    "counts": lambda gap: cell(gap, ere=1 / np.size(gap.m)),
    "picks a spectrum": lambda gap: cell(gap, "AM1.5D" if np.any(gap.m > 1.6) else "AM1.5G"),
    "picks an option": lambda gap: cell(gap, bifacial=bool(np.all(gap.m > 1))),
    "encloses": lambda gap: dimmed(gap, lambda: np.max(gap.m) / 2),
    "is partial": lambda gap: dimmed(gap, functools.partial(np.max, gap.m / 2)),
    "hides state": through_a_global,
    "changes its argument": in_place,
    "ignores it": lambda gap: cell("1.2 eV"),
}


@pytest.mark.parametrize("build", AWKWARD.values(), ids=AWKWARD)
def test_builds_that_mishandle_arrays_still_give_the_right_numbers(build):
    swept = pv.sweep(build, gap=GAPS)
    assert swept.efficiency == pytest.approx(one_by_one(build, gap=GAPS), rel=1e-9)
    assert (swept.axes["gap"] == pv.quantity(np.linspace(0.9, 1.7, 9), "eV")).all()


def test_a_build_that_is_not_a_function_of_its_arguments_is_refused():
    counter = itertools.count(1)
    with pytest.raises(pv.InputError, match="from one call to the next"):
        pv.sweep(lambda gap: cell(gap, ere=1 / next(counter)), gap=GAPS)


def hybrid(gap):
    split, silicon = pv.SpectralSplitter(gap), pv.Cell(gap)
    up = pv.UpConverter(front=pv.Band("0.5 eV", gap), back=pv.Band(gap), name="up")
    return pv.Device(
        pv.Sun("AM1.5D") >> pv.Concentrator(100) >> split,
        split.high >> silicon,
        split.low >> pv.AngularSelectiveSurface("5 deg") >> up >> silicon.back,
    )


def test_every_figure_is_that_of_a_result():
    spy, calls = spying(hybrid)
    swept, result = pv.sweep(spy, gap=GAPS, audit=True), hybrid(GAPS).solve()
    assert len(calls) < 6
    assert list(swept) == list(result)
    for figure in ("power", "input_power", "entropy_generation"):
        assert (getattr(swept, figure) == getattr(result, figure)).all()
    for name in swept:
        for figure in dir(swept[name]):
            assert (getattr(swept[name], figure) == getattr(result[name], figure)).all()
    assert {"voltage", "current", "temperature", "heat"} < set(dir(swept["cell"]))


def test_entropy_is_computed_only_for_the_best_point_unless_asked(monkeypatch):
    from pvsystem._audit import ledger

    sizes, entropy_flows = [], ledger.entropy_flows

    def counting(light):
        flows = entropy_flows(light)
        sizes.append(flows.shape[-1])
        return flows

    monkeypatch.setattr(ledger, "entropy_flows", counting)
    swept = pv.sweep(cell, gap=GAPS)
    assert sizes == [1]
    for holder in (swept, swept["cell"]):
        with pytest.raises(pv.InputError, match="audit=True"):
            _ = holder.entropy_generation


def test_records():
    def lost(result):
        return sum(result["cell"].losses.values()).to("kW")

    swept = pv.sweep(cell, gap=GAPS, record={"lost": lost})
    assert swept.records["lost"].units == pv.quantity(1, "kW").units
    assert swept.records["lost"].m_as("W") == pytest.approx((swept.input_power - swept.power).m)


def test_energy_is_a_record_like_any_other_unless_there_is_a_weather():
    day = pv.Weather.read(files("pvlib") / "data" / "723170TYA.CSV")[:24]
    call = {"gap": GAPS[:2], "weather": day.on(albedo=0.2, aerosol=0.1)}
    swept = pv.sweep(cell, record={"light": lambda year: year.incident}, **call)
    assert list(swept.records) == ["light"]
    assert pv.plot.sweep(swept, "energy", Figure().add_subplot()).get_ylabel() == "Energy (kWh)"
    record = {"energy": lambda result: result.power}
    assert list(pv.sweep(cell, gap=GAPS, record=record).records) == ["energy"]
    with pytest.raises(pv.InputError, match="its own 'energy'"):
        pv.sweep(cell, record=record, **call)


@pytest.mark.parametrize("awkward", [float, np.max, lambda x: x * x / np.max(x)])
def test_records_that_mishandle_arrays(awkward):
    swept = pv.sweep(cell, gap=GAPS, record={"same": lambda result: awkward(result.efficiency)})
    assert swept.records["same"] == pytest.approx(swept.efficiency)


def test_voltage_is_a_setting_or_an_axis():
    open_circuit = pv.sweep(cell, gap=["1.34 eV", "1.5 eV"], voltage="open")["cell"].voltage
    assert open_circuit.shape == (2,)
    assert open_circuit[0].m == pytest.approx(1.0817, abs=2e-4)
    swept = pv.sweep(cell, voltage=["0 V", "0.9869 V"], gap=["1.34 eV"])
    assert swept["cell"].current[0, 0].m == pytest.approx(350.32, abs=0.01)
    assert swept.efficiency[:, 0] == pytest.approx([0, 0.33679], abs=1e-5)


def test_many_batches_fill_the_grid_in_order():
    gaps, eres = pv.quantity(np.linspace(0.6, 2, 97), "eV"), np.geomspace(1e-4, 1, 101)
    expected = cell(gaps[:, None], ere=eres)._operate({}).efficiency
    assert np.abs(pv.sweep(cell, gap=gaps, ere=eres).efficiency - expected).max() < 1e-12


def test_large_devices_are_solved_in_bounded_memory():
    wavelengths = np.linspace(300, 1100, 400)
    eqe = pv.Curve(pv.quantity(wavelengths, "nm"), 0.5 + 0.4 * np.sin(wavelengths / 30))
    gaps = pv.quantity(np.linspace(1, 1.5, 1000), "eV")  # at once, these would take 400 MB
    tracemalloc.start()
    try:
        swept = pv.sweep(lambda gap: cell(gap, absorptance=eqe), gap=gaps)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 200e6
    assert swept.efficiency[-1] == pytest.approx(cell(gaps[-1], absorptance=eqe).solve().efficiency)


def test_a_sweep_too_large_to_hold_is_refused_before_any_build():
    with pytest.raises(pv.InputError, match=r"1,000,000,000,000,000 points .* limit is 4 GB"):
        pv.sweep(pytest.fail, a=range(10**12), b=np.ones(1000))


def test_the_limit_counts_every_component():
    def build(gap):
        return pv.Device(pv.Sun("AM1.5G") >> pv.Stack([gap * 3, gap * 2, gap]))

    with pytest.raises(pv.InputError, match=r"9 points .* limit is 1e-06 GB"):
        pv.sweep(build, gap=GAPS, memory_limit="1 kB")
    assert pv.sweep(build, gap=GAPS, memory_limit="3 kB").shape == (9,)


@pytest.mark.parametrize(
    ("build", "arguments", "words"),
    [
        (cell, {}, "needs an axis"),
        (cell, {"gap": []}, "axis gap is empty"),
        (cell, {"gap": {"1 eV", "2 eV"}}, "no order"),
        (cell, {"gap": pv.quantity(np.array([1, np.nan]), "eV")}, "NaN"),
        (cell, {"gap": GAPS, "executor": 4}, "concurrent.futures.Executor"),
        (cell, {"gap": GAPS, "audit": "no"}, "True or False"),
        (cell, {"gap": GAPS, "record": ["light"]}, "record maps"),
        (cell, {"gap": GAPS, "record": {"power": abs}}, "another name"),
        (cell, {"gap": GAPS, "memory_limit": 4}, "needs a unit"),
        (cell, {"gap": GAPS, "memory_limit": ["1 GB", "2 GB"]}, "one size"),
        (cell, {"gap": GAPS, "voltage": {"cell": ["0 V", "0.1 V"]}}, "voltage holds an array"),
        (pv.Cell("1 eV"), {"gap": GAPS}, "takes a function"),
        (lambda gap: pv.Cell(gap), {"gap": GAPS}, "must return a Device"),
        (lambda ere: cell(GAPS, ere=ere), {"ere": np.linspace(0.1, 1, 9)}, "9 devices for one"),
        (lambda gap, voltage=0: cell(gap), {"gap": GAPS, "voltage": "0 V"}, "never reaches build"),
    ],
)
def test_bad_input(build, arguments, words):
    with pytest.raises(pv.InputError, match=words):
        pv.sweep(build, **arguments)


def test_the_result_explains_itself_is_read_only_and_pickles():
    swept = pv.sweep(cell, gap=GAPS)
    assert repr(swept).startswith("<Sweep: 9 gap; best efficiency 0.33")
    assert "gap=1.4 eV\nEfficiency 33." in str(swept.best)
    with pytest.raises(KeyError, match="did you mean 'cell'"):
        swept["cel"]
    with pytest.raises(AttributeError, match="record="):
        _ = swept["cell"].light_in
    with pytest.raises(ValueError, match="read-only"):
        swept.efficiency[0] = 1
    assert (pickle.loads(pickle.dumps(swept)).power == swept.power).all()
