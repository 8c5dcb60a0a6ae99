"""A saved and reloaded device has the same names and, bit for bit, the same results."""

import inspect
import os
import shutil
import stat
import tomllib
from pathlib import Path

import attrs
import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from random_devices import CONVERTERS, Dice

import pvsystem as pv

FORMAT_1 = Path(__file__).parent / "format_1"
EXPORTED = [
    cls
    for cls in map(vars(pv).get, pv.__all__)
    if isinstance(cls, type) and issubclass(cls, pv.Component) and cls is not pv.Load
]
FILM = pv.Curve.urbach("1.5 eV", "10 meV", "1 um")
# A value for each argument that some class cannot do without.
NEEDED = {
    "absorption": pv.Band("2.4 eV"),
    "annihilation_rate": "2e9 L/mol/s",
    "concentration": "6e18 cm^-3",
    "triplet_energy": "1.1 eV",
    "triplet_lifetime": "2 ms",
    "back": pv.Band("1.1 eV"),
    "bandgap": "1.6 eV",
    "cells": ["1.6 eV", "1107 nm"],
    "conductance": "2 W/K",
    "zt": 1.5,
    "edge": "700 nm",
    "emission": pv.Band("1.9 eV", "2 eV", 0.01),
    "eqe": FILM,
    "front": 0.9,
    "half_angle": "0.1 rad",
    "level": "0.6 eV",
    "material": "GaAs",
    "thickness": "2 um",
    "ratio": 1 / 0.03,
    "spectrum": "am1.5d",
    "temperature": "1000 degC",
    "transmittance": FILM,
}


def lit(*parts):
    chain = pv.Sun("AM1.5G")
    for part in parts:
        chain = chain >> part
    return pv.Device(chain)


def example(cls):
    if cls is pv.Assembly:
        cell = pv.Cell("1.3 eV")
        return cls(cell, ports={"front": cell.front})
    if cls is pv.AngularSelectiveSurface:
        return cls(NEEDED["half_angle"])
    if cls is pv.MeasuredStack:
        return cls([FILM])
    needed = [
        p.name
        for p in inspect.signature(cls).parameters.values()
        if p.default is p.empty and p.kind is not p.VAR_KEYWORD
    ]
    needed += ["spectrum"] * (cls is pv.Sun)  # or one of its other kinds of light
    given = NEEDED | {"emission": pv.Band("3 eV")} if cls is pv.TripletUpConverter else NEEDED
    return cls(**{name: given[name] for name in needed})


@pytest.mark.parametrize("cls", EXPORTED, ids=lambda cls: cls.__name__)
def test_every_exported_class(cls, round_trip):
    part = example(cls)
    if part.source:
        device = pv.Device(part >> pv.Cell("0.7 eV"))
    elif isinstance(part, pv.Load):
        cell = pv.Cell("1.9 eV")
        device = pv.Device(pv.Sun("AM1.5G") >> cell, circuits=[pv.Series(cell, load=part)])
    else:
        device = lit(pv.Absorber(), part) if part.ports[0] == "heat" else lit(part)
    assert f'class = "{cls.__name__}"' in round_trip(device)


@pytest.mark.parametrize("converter", CONVERTERS)
@pytest.mark.parametrize("seed", range(2))
def test_random_devices(converter, seed, round_trip):
    round_trip(Dice(100 * seed + CONVERTERS.index(converter)).design(converter).device())


def test_the_hybrid_reads_as_it_was_written(round_trip):
    example = Path(__file__).parents[2] / "examples" / "hybrid.toml"
    saved, written = tomllib.loads(round_trip(pv.load(example))), tomllib.loads(example.read_text())
    assert saved.pop("ambient") == "300 K"
    assert saved.pop("wiring") == written.pop("wiring")
    assert saved == written


def test_the_hybrid_is_that_of_the_python_example(assert_same):
    split, cell = pv.SpectralSplitter("1.12 eV", name="split"), pv.Cell("1.12 eV")
    front, back = pv.Band("0.5 eV", "1.12 eV", 0.85, 0.15), pv.Band("1.12 eV", None, 0.95, 0.05)
    cone = pv.AngularSelectiveSurface("5 deg", name="filter")
    device = pv.Device(
        pv.Sun("AM1.5D") >> pv.Concentrator(300, name="lens") >> split,
        split.high >> cell,
        split.low >> cone >> pv.UpConverter(front, back, name="up") >> cell.back,
    )
    assert_same(pv.load(Path(__file__).parents[2] / "examples" / "hybrid.toml"), device)


def test_chains_that_share_a_beginning_run_backwards_or_hold_one_part(round_trip):
    split, cell, window = pv.SpectralSplitter("1.5 eV"), pv.Cell("1.5 eV"), pv.Filter(0.9)
    start = pv.Sun("AM0") >> split
    text = round_trip(
        pv.Device(cell, start, start >> cell, split.low >> window.back >> pv.Cell("1 eV"))
    )
    assert tomllib.loads(text)["wiring"] == [
        "cell_1",
        "sun >> spectral_splitter",
        "spectral_splitter.high >> cell_1",
        "spectral_splitter.low >> filter.back >> cell_2",
    ]


def test_nested_and_reused_assemblies(round_trip):
    window, stack = pv.Filter(0.95), pv.Stack(["1.9 eV", "1.4 eV"], index=2)
    module = pv.Assembly(window >> stack, ports={"a.b": window.front, "out": stack.back})
    twin = module.copy("twin")
    outer = pv.Assembly(twin, ports={"front": twin.port("a.b"), "back": twin.out})
    last = pv.Cell("0.7 eV")
    device = pv.Device(
        pv.Sun("AM0") >> module >> last,
        pv.Sun("AM1.5D") >> outer >> window,
        series=[("assembly_1.stack", last)],
    )
    assert "assembly_2.twin.stack.cell_2" in device.components
    round_trip(device)


def test_a_subclass_of_assembly_needs_no_class_to_load(round_trip):
    class Covered(pv.Assembly):
        def __init__(self, gap):
            glass = pv.Filter(0.96)
            super().__init__(glass >> pv.Cell(gap), ports={"front": glass.front})

    assert "[components.covered.components.cell]" in round_trip(lit(Covered("1.3 eV")))


@settings(max_examples=40, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.text("a .'\">=\\\n\ré\ufeff#\0", min_size=1, max_size=6).filter(str.strip))
def test_any_name(tmp_path, name):
    top, bottom = pv.Cell("1.7 eV", name=name), pv.Cell("1.1 eV")
    pv.save(pv.Device(pv.Sun("AM0") >> top >> bottom, series=[(top, bottom)]), tmp_path / "d.toml")
    assert list(pv.load(tmp_path / "d.toml").components) == ["sun", name, "cell"]


NM = pv.quantity(np.array([400, 633, 1000]), "nm")


@pytest.mark.parametrize(
    "spectrum",
    [
        pv.Spectrum.standard("AM1.5G") * np.array([0.1, 1 / 3]),
        (pv.Spectrum.standard("AM1.5G") * 3).split()[1] * 0.7,
        pv.Spectrum.standard("AM0") * 0,
        pv.Spectrum.blackbody(["3000 K", "5000 K"], "2 deg").scaled("100 W/m^2"),
        pv.Spectrum(NM, pv.quantity(np.float32([0.1, 1.3, 0.7]), "uW/cm^2/nm")),
        pv.Spectrum(NM.to("angstrom"), pd.Series([1e17, 3e17, 0]), y_unit="1/s/cm^2/eV"),
        pv.Spectrum(list(NM), range(3), y_unit="relative photons").scaled("300 lux"),
        pv.Spectrum.from_pandas(pd.Series([1.1, 1.5, 0.7], [400, 500, 1000])),
        pv.Spectrum.read(FORMAT_1 / "data/lamp.csv", 1, y_unit="relative photons").scaled(
            "1 W/m^2"
        ),
    ],
    ids=repr,
)
def test_every_kind_of_spectrum(spectrum, round_trip):
    cells = pv.Cell("1.2 eV"), pv.Cell("1.2 eV")
    round_trip(pv.Device(pv.Sun(spectrum) >> cells[0], spectrum >> cells[1]))


def test_an_array_of_ambient_temperatures(round_trip):
    round_trip(pv.Device(pv.Sun("AM0") >> pv.Cell("1 eV"), ambient=["0 degC", "77 K"]))


def test_a_plate_from_measured_spectra(round_trip):
    nm = np.arange(400.0, 760, 5)
    x, peak = pv.quantity(nm, "nm"), lambda centre: np.exp(-(((nm - centre) / 30) ** 2))
    absorption = pv.Curve(x, pv.quantity(5 * peak(560), "1/cm"))
    emission = pv.Spectrum(x, peak(610), y_unit="relative")
    round_trip(lit(pv.PMLSC(absorption, emission, host_absorption="0.01 1/cm"), pv.Cell("1.4 eV")))


def test_data_files_move_with_the_device(tmp_path, monkeypatch, assert_same):
    shutil.copytree(FORMAT_1 / "data", tmp_path / "project" / "data")
    (tmp_path / "project" / "devices").mkdir()
    monkeypatch.chdir(tmp_path / "project")
    device = lit(pv.MeasuredCell(pv.Curve.read("data/eqe.csv", "top"), "urbach"))
    device_file = Path("devices/cell.toml")
    pv.save(device, device_file)
    assert 'path = "../data/eqe.csv"\ncolumn = "top"' in device_file.read_text()
    monkeypatch.chdir(tmp_path)
    Path("project").rename("moved")
    assert_same(pv.load("moved" / device_file), device)


@pytest.mark.parametrize(
    ("content", "message"), [(None, "no such file"), ("nm,T\n400,0.5\n900,0.7", "no longer gives")]
)
def test_a_data_file_that_has_changed_or_gone_is_noticed(tmp_path, content, message):
    data = tmp_path / "t.csv"
    data.write_text("nm,T\n400,0.5\n900,0.6")
    device = lit(pv.Filter(pv.Curve.read(data, y_unit="fraction")))
    data.write_text(content) if content else data.unlink()
    with pytest.raises(pv.InputError, match=message):
        pv.save(device, tmp_path / "device.toml")
    assert not (tmp_path / "device.toml").exists()


@pv.component
class Holder(pv.Component):
    """Its fields convert nothing, so each must come back as the very type that it was."""

    plain: object = attrs.field(default="something")
    custom: object = pv.custom(lambda value, name: value, default=None)


@pytest.mark.parametrize(
    "value",
    [
        pv.quantity(2.5, "degC"),
        pv.quantity(0.5, ""),
        pv.quantity(3, "ohm um"),
        np.array([1.5]),
        "1 eV",
        {2: "a", "b": [True, 1, 1.0]},
        None,
    ],
    ids=repr,
)
def test_a_users_fields_come_back_as_they_were(tmp_path, value):
    pv.save(lit(Holder(value, value)), tmp_path / "d.toml")
    twin = pv.load(tmp_path / "d.toml", [Holder]).components["holder"]
    for held in (twin.plain, twin.custom):
        assert type(held) is type(value)
        assert held == value


class Forgetful(pv.Cell):
    def __init__(self, bandgap, boost=1, name=None):
        super().__init__(bandgap, name=name)
        object.__setattr__(self, "boost", boost)


@pv.component
class Doubling(pv.Component):
    size: float = attrs.field(converter=lambda size: 2 * size)


@pytest.mark.parametrize(
    ("part", "message"),
    [
        (Holder(len), r"components\.holder\.plain: a device file cannot hold"),
        (Holder({"class": "Sun"}), "cannot hold"),
        (Holder({"2": 1}), "cannot hold"),
        (Forgetful("1 eV", 2), "keeps its boost in no field"),
        (Doubling(1), "doubling would load as something else"),
        (type("Cell", (pv.Cell,), {})("1 eV"), "another class is called Cell"),
    ],
)
def test_what_would_not_come_back_is_not_saved(tmp_path, part, message):
    with pytest.raises(pv.InputError, match=message):
        pv.save(lit(part), tmp_path / "d.toml")
    assert not list(tmp_path.iterdir())


def test_a_failed_save_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    path = tmp_path / "d.toml"
    path.write_text("precious")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(pv.InputError, match=r"d\.toml: it cannot be written: No space"):
        pv.save(lit(), path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["precious"]


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions and links")
def test_saving_keeps_permissions_and_links(tmp_path):
    path, link = tmp_path / "d.toml", tmp_path / "link.toml"
    path.touch(0o600)
    link.symlink_to(path)
    pv.save(lit(), link)
    assert link.is_symlink()
    assert stat.S_IMODE(path.stat().st_mode) == 0o600
    assert list(pv.load(path).components) == ["sun"]


def test_bad_arguments_of_save(tmp_path):
    with pytest.raises(pv.InputError, match="a Device and then a path"):
        pv.save("d.toml", lit())
    with pytest.raises(pv.InputError, match="not a file"):
        pv.save(lit(), tmp_path)
    with pytest.raises(pv.InputError, match="cannot be written"):
        pv.save(lit(), tmp_path / "nowhere" / "d.toml")
