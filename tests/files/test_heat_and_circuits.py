"""Heat paths and circuits in device files, in pickles and on the command line."""

import json
import pickle

import numpy as np
import pytest

import pvsystem as pv
from pvsystem._cli import main

SUN = pv.Sun("6000 K")
FILE = """
format = 1
wiring = ["sun >> top >> bottom", "top.heat >> bottom.heat >> wind"]

[[circuits]]
class = "Parallel"
members = ["top", { class = "Strips", cell = "bottom", count = 2 }]
load = "fuel"

[components]
sun = { class = "Sun", spectrum = "6000 K" }
top = { class = "Cell", bandgap = "1.8 eV", temperature = "free" }
bottom = { class = "Cell", bandgap = "1.12 eV" }
wind = { class = "Conductor", conductance = "20 W/m^2/K" }
fuel = { class = "Electrolyser" }
"""


def module(count=2, conductance="20 W/m^2/K", stored="1.23 V"):
    top, bottom = pv.Cell("1.8 eV", "free"), pv.Cell("1.12 eV")
    return pv.Device(
        SUN >> top >> bottom,
        top.heat >> bottom.heat >> pv.Conductor(conductance),
        circuits=[pv.Parallel(top, pv.Strips(bottom, count), load=pv.Electrolyser(stored))],
    )


def engines():
    hot, radiator = pv.Absorber(pv.Band("1 eV")), pv.Absorber()
    path = hot >> pv.Conductor("9 W/K") >> pv.Thermoelectric([1, 2]) >> radiator
    return pv.Device(SUN >> hot, path, pv.Conductor("5 W/K") >> radiator.heat)


def hot_carriers():
    top = pv.HotCarrierCell("1.5 eV", "2.3 eV", "0.01 W/m^2/K")
    bottom = pv.Cell("0.7 eV")
    lattice = top.heat_out >> bottom.heat >> pv.Conductor("50 W/K")
    return pv.Device(SUN >> top >> bottom, lattice, top.heat >> pv.Conductor("1 mW/K"))


def nested():
    stack, fin = pv.Stack(["1.9 eV", "1.4 eV"], coupling=False), pv.Conductor("40 W/K")
    inner = pv.Assembly(
        stack >> fin,
        ports={"front": stack.front, "back": stack.back, "heat_out": fin.heat_out},
        circuits=[pv.Strips(stack, 1.5)],
    )
    last = pv.Cell("0.9 eV", "320 K", gap_coefficient="-0.3 meV/K")
    circuit = pv.Parallel(inner, pv.Strips(last, np.array([5, 6])))
    return pv.Device(SUN >> inner >> last, inner >> pv.Conductor("40 W/K"), circuits=[circuit])


@pytest.mark.parametrize("build", [module, engines, hot_carriers, nested])
def test_a_device_comes_back_from_a_file_and_from_a_pickle(build, tmp_path):
    result = (device := build()).solve()
    pv.save(device, tmp_path / "device.toml")
    for twin in (pv.load(tmp_path / "device.toml"), pickle.loads(pickle.dumps(device))):
        assert np.array_equal((again := twin.solve()).power.m, result.power.m)
        assert str(again) == str(result)


@pytest.fixture
def audit(tmp_path, capsys):
    def run(*options, text=FILE):
        (tmp_path / "device.toml").write_text(text)
        code = main(["audit", str(tmp_path / "device.toml"), "--json", *options])
        out, err = capsys.readouterr()
        return err if code else json.loads(out)

    return run


def test_a_written_file_takes_settings(audit):
    assert audit()["efficiency"] == pytest.approx(module().solve().efficiency)
    changed = audit("--set", "wind.conductance=9W/K", "--set", "fuel.voltage=1.3V")
    assert changed["efficiency"] == pytest.approx(module(2, "9 W/K", "1.3 V").solve().efficiency)
    assert changed["components"]["fuel"]["running"] is True


@pytest.mark.parametrize(
    ("options", "figure", "value"),
    [
        (["--voltage", "1.35V"], "voltage", 1.35),
        (["--current", "200A"], "current", 200),
        (["--current", "-5A"], "current", -5),
        (["--current", "top=0.1kA"], "current", 100),
    ],
)
def test_a_circuit_is_set_from_the_command_line(audit, options, figure, value):
    assert audit(*options)["circuits"][0][figure]["value"] == pytest.approx(value)


def test_two_settings_for_one_circuit_are_refused(audit):
    assert "give --current once" in audit("--current", "1A", "--current", "2A")
    assert "one setting" in audit("--current", "1A", "--voltage", "1V")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"Parallel"', '"Paralel"', "did you mean 'Parallel'"),
        ('["top", {', '["tpo", {', "no component is called 'tpo'"),
        ('["top", {', "[3, {", "members"),
        ('["top", {', '["bottom", {', "lists bottom twice"),
        (", count = 2", "", "Strips needs count"),
        ("count = 2", "count = -1", "count must be above 0"),
        ("count = 2", 'count = "2 V"', "Strips count"),
        ('load = "fuel"', 'load = "wind"', "load must be a Load"),
        ('load = "fuel"', 'lod = "fuel"', "did you mean 'load'"),
        ('load = "fuel"', "", "components.fuel"),
        (">> wind", ">> wind >> fuel", "A load goes in a circuit"),
        ("top.heat", "top.heat_out", "top has no port 'heat_out'"),
    ],
)
def test_a_fault_in_a_file_gets_one_line(audit, old, new, words):
    (line,) = audit(text=FILE.replace(old, new)).splitlines()
    assert "device.toml" in line
    assert words in line
