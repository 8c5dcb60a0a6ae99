"""Materials and tables over angle go into device files, and come back the same."""

import numpy as np
import pytest
from random_devices import Dice
from random_materials import coating, direct_gap

import pvsystem as pv

SUN = pv.Sun("AM1.5G")
ENERGY = np.arange(1.4, 4, 0.02)
ALPHA = np.minimum(np.exp((ENERGY - 1.4) / 0.012), 1e5)  # 1/cm


def test_a_standard_material_is_saved_by_its_name(round_trip):
    cell = pv.MaterialCell("Si", pv.quantity([50, 150], "um"), "4n2", "richter", lifetime="2 ms")
    text = round_trip(pv.Device(SUN >> cell))
    assert 'material = "Si"' in text and "bandgap" not in text


def test_tables_given_as_arrays(round_trip):
    cell = pv.MaterialCell(direct_gap(1.7), "1 um", auger="1e-28 cm^6/s")
    text = round_trip(pv.Device(SUN >> pv.Filter(1 - coating(1.0)) >> cell))
    assert 'class = "Material"' in text and 'class = "AngularCurve"' in text


def test_tables_read_from_files(round_trip, tmp_path):
    rows = np.transpose([ENERGY, ALPHA])
    np.savetxt(absorber := tmp_path / "a.csv", rows, delimiter=",", header="eV,alpha (1/cm)")
    (film := tmp_path / "film.csv").write_text("nm,0 deg,90 deg\n300,0.9,0.1\n900,0.8,0")
    cell = pv.MaterialCell(pv.Material.read(absorber, n=2.5, bandgap="1.55 eV"), "1 um")
    surface = pv.AngularSelectiveSurface(transmittance=pv.AngularCurve.read(film))
    device = pv.Device(SUN >> surface >> cell)
    text = round_trip(device)
    assert 'path = "a.csv"' in text and 'path = "film.csv"' in text
    film.write_text("nm,0 deg,80 deg\n300,0.9,0.1\n900,0.8,0")
    with pytest.raises(pv.InputError, match="no longer gives"):
        pv.save(device, tmp_path / "device.toml")


@pytest.mark.parametrize("seed", range(4))
def test_random_devices(round_trip, seed):
    assert "MaterialCell" in round_trip(Dice(seed).design("real_materials").device())


def test_tables_are_saved_as_they_were_given_whatever_becomes_of_their_arrays(round_trip):
    energy, shares = pv.quantity(ENERGY.copy(), "eV"), np.array([[0.9, 0.9], [0.5, 0.5]])
    n, k, angles = 2 + ENERGY / 2, 1e-5 * ALPHA, pv.quantity([0.0, 90.0], "deg")
    film = pv.AngularCurve(energy[[0, -1]], angles, shares)
    device = pv.Device(SUN >> pv.Filter(film) >> pv.MaterialCell(pv.Material(energy, n, k), "1 um"))
    for array in (energy, shares, n, k, angles):
        array *= 0.9
    round_trip(device)


def test_the_masked_rows_of_a_material_stay_out_of_its_file(round_trip):
    n = np.ma.masked_equal(np.where(np.arange(len(ENERGY)) == 30, 99, 2.5), 99)
    k = np.ma.masked_equal(np.where(np.arange(len(ENERGY)) == 40, 99, 1e-5 * ALPHA), 99)
    round_trip(
        pv.Device(SUN >> pv.MaterialCell(pv.Material(pv.quantity(ENERGY, "eV"), n, k), "1 um"))
    )
