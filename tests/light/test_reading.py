"""Files as instruments and people save them."""

import pickle
import sys
import warnings

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pvsystem as pv


def rows_of(curve):
    """Wavelengths, rising, and values."""
    return np.array([curve.energy.to("nm", "sp").m, curve.values])[:, ::-1]


EXPECTED = pytest.approx(np.array([[400, 500, 1100], [0.25, 0.5, 0.75]]))
BODY = "400,.25\n500,.5\n1100,.75\n"


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("sep=;\nnm;EQE\n1.100,0;0,75\n400;0,25\n\n;\n500;5,0E-01", {}),
        ('nm,EQE\n400,"0,25"\n500,"0,5"\n"1 100","0,75"', {}),
        ('"Wavelength\n(nm)",EQE\n400,.25\n500,.5\n"1,100",.75', {}),
        ("# Wavelength (nm) EQE (%)\n400 25 # first\n# lamp change\n500\t50\n 1100  75", {}),
        ("Wavelength EQE\nnm %\n---- ----\n400 25\n500 50\n1100 75", {}),
        ("Wavelength,EQE\n,%\n400,25\n500,50\n1100,75", {"x_unit": "nm"}),
        ("nm,EQE\n400,25%\n500,50 %\n1100,75%\nMean,50%\n\n3", {}),
        ("Range,400,1100\n1,2\nStep (nm),5\n\nnm,EQE\n" + BODY, {}),
        ("XUNITS,NANOMETERS\nYUNITS,FRACTION\nNPOINTS,3\nXYDATA\n" + BODY, {}),
        ("3\n.4D+03 .25D0\n.5D+03 .5D0\n.11D+04 .75D0\n\x1a", {"x_unit": "nm"}),
        (",EQE,nm\n0,.25,400\n1,.5,500\n2,.75,1100", {}),
        ("cell,nm,EQE,note\na,400,.25\na,500,.5,lamp change\na,1100,.75\na,1100,.75", {}),
        ("nm,a,,nm,b\n1,1,,400,.25\n2,1,,500,.5\n,,,1100,.75", {"column": "b"}),
        ("nm,a,nm,b\n400,.25,1,1\n500,.5,2,1\n1100,.75,3,1\n--,--,4,1", {"column": 1}),
        ("nm,a,b\n300,1,\n400,1,.25\n500,1,.5\n1100,1,.75\n1200,1,", {"column": 2}),
        ("a,,b,\nnm,T,nm,T\n1,1,400,.25\n2,1,500,.5\n3,1,1100,.75", {"column": "b T"}),
        ("1,1,400,.25\n2,1,500,.5\n3,1,1100,.75", {"column": 3, "x_column": 2, "x_unit": "nm"}),
        ("eV,a\n1,1\n2,1\n3,1\nnm,b\n" + BODY, {"table": 1}),
        ("Wavelength (nm),Energy\n" + BODY, {}),
        ("nm, EQE\n400, 0.25\n500, 0.5\n1100, 0.75", {}),
        ("nm\tEQE\n\t400\t.25\n\t500\t.5\n\t1100.\t.75", {}),
        ("a,,b,\nλ (nm),T,λ (nm),T\n1,1,400,.25\n2,1,500,.5\n3,1,1100,.75", {"column": "b"}),
        ("nm;%\n400;25\n500;50\n1.100;75", {"decimal": ","}),
        ("µm;T\n.4;.25\n.5;.5\n1.1;.75".encode("cp850"), {"encoding": "cp850"}),
        (("nm,T\n" + BODY).encode("utf-16-be"), {}),
    ],
)
def test_quirks(saved, text, options):
    assert rows_of(pv.Curve.read(saved(text), **options)) == EXPECTED


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("", {}, "empty"),
        ("400\n500\n600", {}, "no rows of two or more numbers"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", {}, "binary"),
        (b"\xd0\xcf\x11\xe0....", {}, "old or encrypted"),
        (b"PK\x03\x04 cut short", {}, "not a sound xlsx"),
        (BODY, {}, "x_unit"),
        ("nm,T\n400,.25", {}, "only one point"),
        ("nm,a,b\n400,1,1\n500,1,1", {}, r"column=.*1 \('a'\), 2 \('b'\)"),
        ("nm,ab,ac\n400,1,1\n500,1,1", {"column": "a"}, "several columns"),
        ("nm,T\n" + BODY, {"column": 2}, r"no column.*0 \('nm'\), 1 \('T'\)"),
        ("nm,T\n" + BODY, {"column": 0}, "holds x"),
        ("400,1,450,1\n500,1,550,1", {"column": 3, "x_unit": "nm"}, "x_column=.* 0, 2"),
        ("nm,T\n300,n/a\n" + BODY, {}, "line 2.*'n/a'"),
        ("nm,T\n" + BODY + "1200,NaN", {}, "line 5.*'NaN'"),
        ("nm,T\n" + BODY + "12OO,.1", {}, "line 5.*'12OO'"),
        ("nm,T\nNaN,.1\n" + BODY, {}, "line 2.*'NaN'"),
        ("nm,T\nca. 300,.1\n" + BODY, {}, "line 2.*'ca. 300'"),
        ("nm,T\n300,.1\n#DIV/0!,.2\n" + BODY, {}, "line 3.*DIV"),
        ("nm,T\n" + BODY + "1200;.1", {}, "line 5.*'1200;.1'"),
        ("nm,T\n" + BODY + "1200,", {}, "line 5.*empty"),
        ("nm,T\n300,.1\n,.2\n" + BODY, {}, "line 3.*empty"),
        ("nm,T\n300,.1\nOVERLOAD\n" + BODY, {}, "line 3: 'OVERLOAD'.*table=1"),
        ("nm,T\n" + BODY + "1200,1e999", {}, "line 5.*too large"),
        ("nm,T\n" + BODY + "500,.4", {}, "lines 3 and 5"),
        ("nm,T\n" + BODY + "0,.4", {}, "line 5.*no light"),
        ("nm,T\n" + BODY + "1200,-9999", {}, "line 5.*too far below zero"),
        ("nm,T (%)\n" + BODY + "1200,150", {}, "line 5.*too far above 100"),
        ("nm,T\n400,25%\n500,.5", {}, "line 3.*percent sign"),
        ("nm;T\n400;0,1\n500;0.2\n600;0,3", {}, "line 3.*decimal mark"),
        ("nm;%\n400;25\n1,100;75", {}, "line 3.*decimal="),
        ("nm;%\n400;25\n1.100;75", {}, "line 3.*decimal="),
        ("eV;T\n1.234;0,5\n1.345;0,6", {}, "line 2.*decimal="),
        ("nm a b\n400 .1 .2\n500 .2\n600 .1 .2", {"column": 1}, "line 3.*which is missing"),
        ("nm a nm b\n400 1 400 1\n500 1 500 1\n      600 1", {"column": 1}, "line 4.*missing"),
        ("nm,T\n" + BODY, {"table": 1}, "no table 1"),
        ("nm,T\n" + BODY, {"sheet": 0}, "no sheet"),
        ("nm,T\n" + BODY, {"encoding": "latin-0x"}, "encoding"),
        (b"\xb5m,T\n" + BODY.encode(), {"encoding": "utf-8"}, "not utf-8"),
        ("nm,T\n" + BODY, {"x_unit": "kg"}, "x_unit"),
        ("nm,T\n" + BODY, {"y_unit": "precent"}, "y_unit='precent'.*percent"),
        ("nm,T\n" + BODY, {"y_unit": "W"}, "cannot be in 'W'"),
    ],
)
def test_errors_name_the_file_and_the_cause(saved, text, options, message):
    with pytest.raises(pv.InputError, match=f"measured.txt: .*{message}"):
        pv.Curve.read(saved(text), **options)


def test_bad_arguments(tmp_path):
    for path, options, message in [
        (tmp_path / "absent.csv", {}, "no such file"),
        (tmp_path, {}, "not a file"),
        (None, {}, "path must be"),
        ("a.csv", {"column": 1.5}, "whole number or a string"),
        ("a.csv", {"decimal": ";"}, "decimal must be"),
    ]:
        with pytest.raises(pv.InputError, match=message):
            pv.Spectrum.read(path, **options)


def test_noise_is_clipped_with_warnings_that_point_at_the_caller(saved):
    path = saved("nm,T\n400,-0.01\n500,1.02\n600,.5")
    with pytest.warns(pv.DataWarning) as caught:
        assert pv.Curve.read(path).values.tolist() == [0.5, 1, 0]
        assert pv.Spectrum.read(path, y_unit="W/m^2/nm").irradiance.m == pytest.approx(127)
    assert [str(w.message)[-7:-1] for w in caught] == ["line 2", "line 3", "line 2"]
    assert {w.filename for w in caught} == {__file__}


@pytest.mark.parametrize(
    ("kind", "text", "options"),
    [
        (pv.AngularCurve, "nm,0°,90°\n400,1,-0.01\n500,1,1", {}),
        (pv.Material, "eV,k\n1,-0.01\n2,1\n3,1", {"bandgap": "2 eV", "urbach_energy": "9 meV"}),
    ],
)
def test_the_other_readers_warn_at_the_caller_too(saved, kind, text, options):
    with pytest.warns(pv.DataWarning, match="negative") as caught:
        kind.read(saved(text), **options)
    assert {w.filename for w in caught} == {__file__}


def test_percent_that_looks_like_a_fraction(saved):
    with pytest.warns(pv.DataWarning, match="no value exceeds 1"):
        assert pv.Curve.read(saved("nm,T (%)\n" + BODY)).values[0] == 0.0075


def test_origin_rebuilds(saved, monkeypatch):
    path = saved("nm,T\n" + BODY)
    monkeypatch.chdir(path.parent)
    curve = pickle.loads(pickle.dumps(pv.Curve.read(path.name, "T", outside=0.5)))
    assert curve._origin == {"path": path.resolve(), "column": "T", "outside": 0.5}
    assert pv.Curve.read(**curve._origin)(0.1) == 0.5
    lamp = pv.Spectrum.read(path.name, y_unit="relative photons").scaled("200 lux")
    again = pv.Spectrum.read(**lamp._origin) * lamp._scale
    assert again.illuminance.m == pytest.approx(200)


def test_workbook(tmp_path, monkeypatch):
    path, book = tmp_path / "eqe.xlsx", openpyxl.Workbook()
    book.active.append(["Notes only"])
    sheet = book.create_sheet("EQE")
    for row in [["Cell 7"], [], [None, "λ (nm)", "EQE (%)"]]:
        sheet.append(row)
    for x, y in [(400, 0.25), ("500", 0.5), (1100.0, 0.75)]:
        sheet.append([None, x, y])
        sheet.cell(sheet.max_row, 3).number_format = "0.0%"
    book.save(path)
    assert rows_of(pv.Curve.read(path, 1)) == EXPECTED

    book.copy_worksheet(sheet)["C5"] = "#DIV/0!"
    book.save(path)
    assert rows_of(pv.Curve.read(path, sheet=1)) == EXPECTED
    for name, message in [(None, "sheet=.*EQE Copy"), ("EQE Copy", "line 5"), (7, "no sheet")]:
        with pytest.raises(pv.InputError, match=message):
            pv.Curve.read(path, sheet=name)
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(pv.InputError, match=r"pvsystem\[xlsx\]"):
        pv.Curve.read(path)


def test_size_limits(saved, tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(50_000_001)
    with pytest.raises(pv.InputError, match="50,000,000 bytes"):
        pv.Spectrum.read(tmp_path / "huge.csv")
    with pytest.raises(pv.InputError, match="1,000,000 lines"):
        pv.Spectrum.read(saved("1,2\n" * 1_000_001))
    with pytest.raises(pv.InputError, match="5,000,000 cells"):
        pv.Spectrum.read(saved("1,2\n" * 3000 + "1," * 3000))


def test_long_file(saved):
    text = "".join(f"{x:.4f}\t{x / 1000:.6e}\n" for x in np.linspace(300, 1300, 20_000))
    assert pv.Spectrum.read(saved("nm\tW/m2/nm\n" + text)).irradiance.m == pytest.approx(800)


def test_numbers_in_comments_do_not_choose_the_separator(saved):
    text = '"nm", "EQE (%)"\n"400,5", "11,0"\n# 1 2\n"500,5", "12,0"\n# 1 2\n"600,5", "13,0"'
    assert rows_of(pv.Curve.read(saved(text)))[1] == pytest.approx([0.11, 0.12, 0.13])


@st.composite
def dialects(draw):
    """A file's bytes, the column to ask for, and the table that it holds."""

    dice = draw(st.randoms(use_true_random=True))  # a draw for each choice is slower than the read

    def pick(*options):
        return dice.choice(options)

    x = dice.sample(range(2000, 30001), pick(2, 3, 5, 10, 30))
    count = pick(1, 2, 3)
    table = [[n / 1e4, *(dice.randint(110, 9999) / 100 for _ in range(count))] for n in x]
    separator, mark = pick(",", ", ", ";", "\t", " ", "   ", "|"), pick(".", ",")
    style = pick("{:.4f}", "{:.6e}", "{:+.5E}", "{:.5f}")
    quote = '"' if mark in separator else pick("", '"')
    end = pick("", separator)

    def line(cells):
        return separator.join(f"{quote}{cell}{quote}" for cell in cells) + end

    names, units = ["Wavelength", *(f"EQE{n}" for n in range(count))], ["µm"] + ["%"] * count
    joined = [f"{name} ({unit})" for name, unit in zip(names, units, strict=True)]
    lines = [*pick([], ["Messung vom 3.4.2021, Gerät 2"], ["Gain: 10", "", "# 5, 6; 7"])]
    lines += pick([line(joined)], ["# " + line(joined)], [line(names), line(units)])
    for row in table:
        lines += pick([], [], [], [""], ["# 1 2"])
        lines.append(line(style.format(value).replace(".", mark) for value in row))
    lines += pick([], [""], [">>> end <<<"], ["", "Operator, A", "Scans, 3"])
    encoding = pick("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252", "mac-roman")
    column = dice.randint(1, count)
    expected = np.array(sorted(table))[:, [0, column]].T * [[1000], [0.01]]
    return (
        pick("\n", "\r\n", "\r").join(lines).encode(encoding),
        pick(column, names[column]),
        expected,
    )


@settings(max_examples=300)
@given(dialects())
def test_any_dialect_reads_back(saved, case):
    content, column, expected = case
    assert rows_of(pv.Curve.read(saved(content), column)) == pytest.approx(expected)


PIECES = [*'019.,;\t \n\n\n"#%-e()/|', "nm", "eV", "1e300", "1e-320", "400,0.5\n", "2 1\n", "NaN"]


@settings(max_examples=600)
@given(
    st.binary(max_size=60) | st.lists(st.sampled_from(PIECES), max_size=40).map("".join),
    st.sampled_from([None, 0, 1, 2, "nm"]),
    st.sampled_from([None, "nm", "eV"]),
)
def test_garbage_gives_our_error_or_finite_numbers(saved, content, column, x_unit):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pv.DataWarning)
        try:
            spectrum = pv.Spectrum.read(saved(content), column, x_unit, "W/m^2/nm")
        except pv.InputError as error:
            assert "measured.txt" in str(error)
        else:
            assert np.isfinite(spectrum.irradiance.m)
