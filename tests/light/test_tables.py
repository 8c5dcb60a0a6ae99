"""Steps, masks, ranges and the choice of a column: in files, in arrays and in pandas."""

import warnings

import numpy as np
import pandas as pd
import pint
import pytest
import xarray as xr
from astropy import units as u
from astropy.utils.masked import Masked

import pvsystem as pv

X, Y = np.array([400.0, 500, 600, 700]), np.array([0.2, 0.4, 0.9, 0.6])
NM, HIDDEN = pv.quantity(X, "nm"), np.array([False, False, True, False])


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("unit", ["um", "eV"])
def test_two_rows_at_one_x_draw_a_step(saved, order, unit):
    x, y = [6, 8, 8, 13, 13, 15][::order], [0, 0, 0.8, 0.6, 0, 0][::order]
    path = saved(f"{unit},T\n" + "".join(f"{a},{b}\n" for a, b in zip(x, y, strict=True)))
    for curve in (pv.Curve.read(path), pv.Curve(pv.quantity(x, unit), y)):
        at = pv.quantity([7.999, 8.001, 12.999, 13.001], unit)
        assert curve(at) == pytest.approx([0, 0.8, 0.6, 0], abs=1e-4)
    assert pv.Spectrum.read(path, y_unit=f"W/m^2/{unit}").irradiance.m == pytest.approx(3.5)


def test_the_last_row_is_met_in_any_unit():
    for nm in range(401, 420):
        curve = pv.Curve(pv.quantity([0.4, nm / 1000], "um"), [0.5, 0.5])
        assert curve(pv.quantity([400, nm], "nm")).tolist() == [0.5, 0.5]


def test_three_values_at_one_x_are_no_step(saved):
    with pytest.raises(pv.InputError, match="lines 3 and 5"):
        pv.Curve.read(saved("nm,T\n400,0\n500,0\n500,.5\n500,1\n600,1"))


def test_a_noisy_end_is_clipped_or_cropped(saved):
    values = [5, 8, 10, 10, 10, 9, 8, 7, 6, 5, 4, 2, -2.5]
    path = saved("nm\tuW/cm2/nm" + "".join(f"\n{400 + 50 * n}\t{y}" for n, y in enumerate(values)))
    with pytest.warns(pv.DataWarning, match="line 14"):
        assert pv.Spectrum.read(path).irradiance.m == pytest.approx(40.75)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        for ends in ((400, 950), ("0.95 um", "4 eV"), pv.quantity([400, 950], "nm")):
            assert pv.Spectrum.read(path, x_range=ends).irradiance.m == pytest.approx(40.25)
    for ends, message in ((("1 um", "2 um"), "fewer than two"), ("1 um", "two ends")):
        with pytest.raises(pv.InputError, match=message):
            pv.Spectrum.read(path, x_range=ends)


def test_cropped_rows_do_not_decide_the_unit(saved):
    path = saved("nm,T\n0,0\n200,37\n400,.2\n500,.4")
    assert pv.Curve.read(path, x_range=(300, 600)).values.tolist() == [0.4, 0.2]


def test_only_one_column_can_be_a_spectrum(saved):
    text = "nm,Irradiance (W m-2 nm-1),{}\n400,1,0\n500,1,100\n600,1,200"
    for other in ("Running total (W m-2)", "Error (%)", "Signal (mV)"):
        assert pv.Spectrum.read(saved(text.format(other))).irradiance.m == pytest.approx(200)
    for other in ("Direct", "Lamp at 50 %", "Direct (W/m2/nm)"):
        with pytest.raises(pv.InputError, match="column="):
            pv.Spectrum.read(saved(text.format(other)))


@pytest.mark.parametrize(
    ("head", "column"),
    [
        ("film2,,film,,\nnm,%T,nm,%T,", "film"),
        ("nm,film2 (%),nm,film (%)", "film"),
        ("# x  a  x  b\nnm,%,nm,%", "b"),
        ("nm,t,nm,T\n,%,,%", "T"),
        ('X Units = "Wavelength (nm)"\nY Units = "QE (%)"\n\n//DATA//\nX,Y,X,Fit', "fit"),
    ],
)
def test_the_closest_name_wins(saved, head, column):
    path = saved(head + "\n300,90,400,20\n700,90,500,40")
    assert pv.Curve.read(path, column)("500 nm") == pytest.approx(0.4)


def test_prose_above_a_header_is_no_part_of_it(saved):
    path = saved(
        "# Constants,\n# Report, reflectance, p. 2\n\num\tn\talpha\n.4\t5\t9e4\n.6\t4\t4e3"
    )
    with pytest.raises(pv.InputError, match=r"are 1 \('n'\), 2 \('alpha'\)$"):
        pv.Spectrum.read(path)


@pytest.mark.parametrize("x", ["{}nm", "{} nm", "{}[nm]", '"{}nm"'])
def test_a_unit_in_every_cell_of_x(saved, x):
    rows = "".join(f"{x.format(a)}\t{b}\n" for a, b in ((400, 1.0), (500, 3.0), (600, 2.0)))
    path = saved(f"Model\tmeter\nLUX\t500\n{rows}CCT\t4000")
    assert pv.Spectrum.read(path, y_unit="mW/m2/nm").irradiance.m == pytest.approx(0.45)


def test_padding_is_dropped_but_never_joins_numbers(saved):
    text = "Name: A" + "\0" * 20 + "\r\nWave ;Transmittance\r\n[nm] ;[%]\r\n400;10\0\0\r\n500;5{}0"
    assert pv.Curve.read(saved(text.format(""))).values.tolist() == [0.5, 0.1]
    with pytest.raises(pv.InputError, match="line 5"):
        pv.Curve.read(saved(text.format("\0\0")))


@pytest.mark.parametrize(
    ("spelled", "plain"),
    [
        ("photons/cm^2/s/eV", "1/cm^2/s/eV"),
        ("µW cm⁻² nm⁻¹", "uW/cm^2/nm"),
        ("1e3 W/m2/um", "W/m^2/nm"),
    ],
)
def test_a_spectrum_takes_the_spellings_of_a_file(spelled, plain):
    expected = pv.Spectrum(NM, pv.quantity(Y, plain)).irradiance.m
    assert pv.Spectrum(NM, Y, y_unit=spelled).irradiance.m / expected == pytest.approx(1)


def test_a_curve_takes_the_spellings_of_a_file():
    assert pv.Curve(NM, Y, y_unit="cm⁻¹").coefficient("500 nm") == pytest.approx(40)
    assert pv.Curve(NM, Y, y_unit="OD")("500 nm") == pytest.approx(1 - 10**-0.4)
    assert pv.Curve(NM, Y, y_unit="%T").measures == "transmittance"


@pytest.mark.parametrize(
    ("x", "y"),
    [
        (NM, np.ma.masked_array(Y, HIDDEN)),
        (["400 nm", "500 nm", "600 nm", "700 nm"], np.ma.masked_invalid([0.2, 0.4, np.nan, 0.6])),
        (pint.Quantity(np.ma.masked_array(X, HIDDEN), "nm"), list(Y)),
        (NM, pd.Series([0.2, 0.4, None, 0.6], X, "Float64")),
        (Masked(X * u.nm, HIDDEN), Y),
        (X * u.nm, Masked(Y, HIDDEN)),
    ],
)
def test_masked_rows_are_left_out(x, y):
    assert pv.Curve(x, y)("600 nm") == pytest.approx(0.5)
    assert pv.Spectrum(x, y, y_unit="W/m^2/nm").irradiance.m == pytest.approx(130)


def test_masked_rows_of_a_frame_are_left_out():
    series = pd.Series([0.2, 0.4, None, 0.6], X, "Float64")
    assert pv.Spectrum.from_pandas(series).irradiance.m == pytest.approx(130)


OTHER = pint.UnitRegistry()


@pytest.mark.parametrize(
    "of",
    [
        lambda values, unit: values * u.Unit(unit),
        lambda values, unit: OTHER.Quantity(values, unit),
        lambda values, unit: xr.DataArray(OTHER.Quantity(values, unit)),
        lambda values, unit: xr.DataArray(values, attrs={"units": unit}),
    ],
)
def test_the_units_of_other_libraries_are_kept_and_saved(of, tmp_path):
    x = of(X / 1e3, "um")
    light, curve = pv.Spectrum(x, of(Y, "mW/(m**2*nm)")), pv.Curve(x, of(100 * Y, "%"))
    assert light.irradiance.m == pytest.approx(0.17)
    assert curve("550 nm") == pytest.approx(0.65)
    assert pv.Curve(x, of(Y, "1/cm")).coefficient("500 nm") == pytest.approx(40)
    device = pv.Device(light >> pv.Filter(curve) >> pv.Cell("1.5 eV"))
    pv.save(device, tmp_path / "device.toml")
    assert pv.load(tmp_path / "device.toml").solve().power == device.solve().power


@pytest.mark.parametrize(
    "of_energy",
    [
        pv.Band("2.1 eV"),
        pv.Curve(NM, Y),
        pv.Curve(NM, Y, y_unit="1/cm").coefficient,
        pv.Material.standard("Si").index,
    ],
)
def test_a_table_is_read_at_astropys_quantities_and_numpys_scalars(of_energy):
    assert of_energy([450, 650] * u.nm) == pytest.approx(of_energy(pv.quantity([450, 650], "nm")))
    assert of_energy(np.int64(2)) == of_energy(2.0)


def test_a_number_that_is_also_a_label():
    frame = pd.DataFrame([[1.0, 2.0], [1.0, 2.0]], [400, 500])
    with pytest.warns(pv.DataWarning, match='column="1"') as caught:
        assert pv.Spectrum.from_pandas(frame, column=1).irradiance.m == pytest.approx(100)
    assert caught[0].filename == __file__
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert pv.Spectrum.from_pandas(frame, column="1").irradiance.m == pytest.approx(200)
        frame.columns = [1, 2]
        assert pv.Spectrum.from_pandas(frame, column=1).irradiance.m == pytest.approx(100)
