"""Each format's stamps and units, on files written here from one clear sky; and their gaps."""

import json
import subprocess
import sys
from contextlib import nullcontext

import numpy as np
import pandas as pd
import pvlib
import pytest

import pvsystem as pv

pytestmark = pytest.mark.filterwarnings("error::pvsystem.DataWarning")
SITE = {"latitude": 45.0, "longitude": 8.0, "altitude": 250.0}
CELL = pv.Device(pv.Sun("AM1.5G") >> pv.Cell("1.3 eV"))
EAST = pvlib.pvsystem.FixedMount(90, 90)  # on which a slip in time shows most


def sky(instants):
    sun = pvlib.solarposition.get_solarposition(instants, *SITE.values())
    cosine = np.maximum(np.cos(np.radians(sun.apparent_zenith)), 0)
    dni, dhi = 900 * cosine**0.4, 100 * cosine**0.5
    return pd.DataFrame({"ghi": dhi + dni * cosine, "dni": dni, "dhi": dhi}).round(2)


def instants(first, minutes=60, count=48):
    return pd.date_range(first, periods=count, freq=f"{minutes}min", tz="Etc/GMT-1")


def rows(times, template):
    return [template(t, *light) for t, light in zip(times, sky(times).to_numpy(), strict=True)]


def epw(times, minutes=60, comment="", written=lambda t: t):
    def row(time, g, b, d):
        t = written(time)
        stamp = f"{t.year},{t.month},{t.day},{t.hour + 1},{(t.minute // minutes + 1) * minutes}"
        air = f"?,20,9,50,98000,0,0,0,{g},{b},{d},0,0,0,0,0,3,4,4,9,9,9,9"
        return f"{stamp},{air},15,0.08,0,88,0.25,0,0"

    head = ["LOCATION,Zürich,-,-,-,1,45,8,1,250", *"ABCDE", f"COMMENTS 2,{comment}", "DATA PERIODS"]
    return head + rows(times, row)


def tmy3(times):
    names = "GHI (W/m^2),DNI (W/m^2),DHI (W/m^2),Dry-bulb (C),Pressure (mbar),Pwat (cm)"
    head = ['1,"A, B",XX,1,45,8,250', f"Date (MM/DD/YYYY),Time (HH:MM),{names}"]
    return head + rows(
        times, lambda t, g, b, d: f"{t:%m/%d/%Y},{t.hour + 1:02}:00,{g},{b},{d},20,980,1.5"
    )


def nsrdb(times):
    head = [
        "Source,Latitude,Longitude,Time Zone,Elevation,Local Time Zone",
        "NSRDB,45,8,1,250,1",
        "Year,Month,Day,Hour,Minute,GHI,DNI,DHI,Temperature,Pressure,Precipitable Water",
    ]
    return head + rows(times, lambda t, g, b, d: f"{t:%Y,%m,%d,%H,%M},{g},{b},{d},20,980,1.5")


def pvgis_place():
    names = ("Latitude (decimal degrees)", "Longitude (decimal degrees)", "Elevation (m)")
    return [f"{name}: {value}" for name, value in zip(names, SITE.values(), strict=True)]


def pvgis(times):
    head = [*pvgis_place(), "Irradiance Time Offset (h): 0.25", "month,year"]
    head += [f"{month},2019" for month in range(1, 13)] + ["time(UTC),G(h),Gb(n),Gd(h),T2m,SP"]
    return head + rows(
        times.tz_convert("UTC"), lambda t, g, b, d: f"{t:%Y%m%d:%H}00,{g},{b},{d},20,98000"
    )


def pvgis_json(times):
    def row(t, g, b, d):
        light = {"G(h)": g, "Gb(n)": b, "Gd(h)": d}
        return {"time(UTC)": f"{t:%Y%m%d:%H}00", **light, "T2m": 20, "SP": 98000}

    place = {"latitude": 45, "longitude": 8, "elevation": 250, "irradiance_time_offset": 0.25}
    outputs = {"months_selected": [], "tmy_hourly": rows(times.tz_convert("UTC"), row)}
    return [json.dumps({"inputs": {"location": place}, "outputs": outputs, "meta": {"inputs": {}}})]


def read(tmp_path, lines):
    (tmp_path / "weather").write_text("\r\n".join([*lines, ""]), "cp1252")
    return pv.Weather.read(tmp_path / "weather")


OFFSET = "Irradiance Time Offset (h):-0.75"
FORMATS = {
    "EPW": (epw, instants("2019-06-01 00:30")),
    "EPW by quarters": (lambda t: epw(t, 15), instants("2019-06-01 00:07:30", 15, 96)),
    "EPW by PVGIS": (lambda t: epw(t, comment=OFFSET), instants("2019-06-01 00:15")),
    "EPW by PVGIS in UTC": (
        lambda t: epw(t, comment=OFFSET, written=lambda time: time.tz_convert("UTC")),
        instants("2019-06-01 01:15"),
    ),
    "TMY3 with a leap day": (tmy3, instants("2020-02-28 00:30", count=72)),
    "NSRDB": (nsrdb, instants("2019-06-01 00:00", 5, 288)),
    "PVGIS": (pvgis, instants("2019-01-01 01:15", count=8760)),
    "PVGIS as JSON": (pvgis_json, instants("2019-06-01 01:15")),
}


@pytest.mark.parametrize("name", FORMATS)
def test_the_sun_stands_where_the_format_says(name, tmp_path):
    write, times = FORMATS[name]
    weather = read(tmp_path, write(times))
    assert len(weather) == len(times)
    assert weather.data[["temp_air", "pressure"]].iloc[0].tolist() == [20, 98000]
    if "PVGIS" not in name:
        assert weather.data.precipitable_water.iloc[0] == 1.5
    times = times[:288]
    light, sun = sky(times), pvlib.solarposition.get_solarposition(times, *SITE.values())
    plane = pvlib.irradiance.get_total_irradiance(
        90, 90, sun.apparent_zenith, sun.azimuth, light.dni, light.ghi, light.dhi, albedo=0.3
    )
    with nullcontext() if "precipitable_water" in weather.data else pytest.warns(match="1.42 cm"):
        year = pv.energy_yield(CELL, weather[:288], EAST, "isotropic", albedo=0.3, aerosol=0.1)
    hours = (times[1] - times[0]) / pd.Timedelta("1h")
    assert year.incident.m == pytest.approx(plane.poa_global.sum() * hours / 1000, rel=1e-6)


def test_a_typical_years_months_stay_whole_where_the_light_is_later_than_its_stamp(tmp_path):
    times = instants("2019-01-31 01:15", count=24).append(instants("2007-02-01 01:15", count=24))
    lines = epw(times, comment=OFFSET, written=lambda time: time.tz_convert("UTC"))
    year = pv.energy_yield(CELL, read(tmp_path, lines))
    assert year.monthly.index.tolist() == [1, 2]


def test_a_month_that_comes_again_is_told_apart(tmp_path):
    times = instants("2019-06-01 00:30", count=24).append(instants("2020-06-02 00:30", count=24))
    year = pv.energy_yield(CELL, read(tmp_path, epw(times)))
    assert list(map(str, year.monthly.index)) == ["2019-06", "2020-06"]


def test_a_pvgis_series_is_taken_if_it_is_level(tmp_path):
    times = instants("2019-06-01 01:10").tz_convert("UTC")
    body = rows(times, lambda t, g, b, d: f"{t:%Y%m%d:%H%M},{g - d:.2f},{d},0,0")

    def series(slope):
        head = [*pvgis_place(), "Radiation database: X", f"Slope: {slope} deg. "]
        return read(tmp_path, [*head, "time,Gb(i),Gd(i),Gr(i),Int", *body])

    with pytest.warns(pv.DataWarning, match="dni is missing.*other two"):
        level = series(0)
    assert level.data.dni.iloc[10] == pytest.approx(sky(times).dni.iloc[10], abs=0.1)
    with pytest.raises(pv.InputError, match="tilted plane"):
        series(30)


def test_tmy2_has_tenths_and_may_name_a_city_of_two_words(pvlib_data, tmp_path):
    head, *lines = (pvlib_data / "12839.tm2").read_text().splitlines()[:49]
    weather = read(tmp_path, [head.replace("MIAMI      ", "MIAMI BEACH"), *lines])
    first = weather.data.iloc[0]
    names = ["temp_air", "wind_speed", "pressure", "precipitable_water", "aerosol", "cloud_cover"]
    assert first[names].tolist() == pytest.approx([20, 6.7, 101700, 1.3, 0.062, 0.7])
    assert f"{weather._times.middle[0]:%H:%M}" == "00:30"


def test_pvlibs_frames_give_what_the_file_does(pvlib_data, greensboro):
    for options in ({}, {"map_variables": False}):
        weather = pv.Weather(*pvlib.iotools.read_tmy3(pvlib_data / "723170TYA.CSV", **options))
        assert np.array_equal(weather.data, greensboro.data)
    assert greensboro.location.latitude == 36.1
    assert not {"aerosol", "albedo"} & set(greensboro.data)  # columns of zeros


def frame(**changes):
    data = sky(instants("2019-06-01 00:00")).assign(temp_air=20.0, pressure=980.0, albedo=0.3)
    data = data.assign(precipitable_water=1.5, aerosol=0.08, relative_humidity=60.0)
    for name, (where, value) in changes.items():
        data.iloc[where, data.columns.get_loc(name)] = value
    return data


def weather_of(data, **options):
    return pv.Weather(data, **SITE | {"stamps": "middle"} | options)


@pytest.mark.parametrize(
    ("data", "words", "error"),
    [
        (frame(dni=(slice(None), 0)), "dni is missing in.*other two", 1e-4),
        (frame(dhi=(12, 9999)), "dhi is missing at 2019-06-01 12:00", 1e-4),
        (frame().drop(frame().index[[2, 11, 12]]), "in 2 steps.*11:00, and is interpolated", 0.01),
    ],
)
def test_missing_irradiance_is_filled_with_a_warning(data, words, error):
    with pytest.warns(pv.DataWarning) as caught:
        weather = weather_of(data)
    assert pd.Series([str(w.message) for w in caught]).str.contains(words).any()
    high = frame().ghi > 50  # a beam is not inferred from a sun within 3° of the horizon
    assert weather.data.dni[high].sum() == pytest.approx(frame().dni[high].sum(), rel=error)


def test_global_light_alone_is_split_by_erbs():
    ghi = frame().ghi
    with pytest.warns(pv.DataWarning, match="Erbs"):
        weather = weather_of(ghi.to_frame())
    zenith = weather.location.get_solarposition(ghi.index).apparent_zenith
    split = pvlib.irradiance.erbs(ghi, zenith, ghi.index)[["dni", "dhi"]]
    assert weather.data[["dni", "dhi"]].to_numpy() == pytest.approx(split.to_numpy())


@pytest.mark.parametrize(
    ("name", "bad", "stands_in", "words"),
    [
        ("aerosol", 0, 0.1, "taken as 0.1"),
        ("albedo", 999, 0.2, "taken as 0.2"),
        ("pressure", -9900, pvlib.atmosphere.alt2pres(250), "taken as 98"),
        ("precipitable_water", 0, pvlib.atmosphere.gueymard94_pw(20.0, 60), "humidity"),
        ("temp_air", 99.9, 26.85, "taken as 26.85"),
    ],
)
def test_another_missing_column_gets_its_default_when_it_is_used(name, bad, stands_in, words):
    weather = weather_of(frame(**{name: (slice(None), bad)}))
    with pytest.warns(pv.DataWarning, match=f"{name} is missing throughout.*{words}") as caught:
        year = pv.energy_yield(CELL, weather)
    assert caught[0].filename == __file__
    expected = pv.energy_yield(CELL, weather_of(frame(**{name: (slice(None), stands_in)})))
    assert year.energy.m == pytest.approx(expected.energy.m, rel=1e-9)
    assert year.energy.m != pytest.approx(pv.energy_yield(CELL, weather_of(frame())).energy.m)


def test_a_wrong_time_zone_is_noticed():
    with pytest.warns(pv.DataWarning, match="time zone"):
        weather_of(frame().tz_localize(None).tz_localize("UTC"))


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda lines: lines[:18] + lines[24:], r"3 hours of daylight.*10:00 \(after line 18"),
        (lambda lines: lines[:10] + lines[40:], r"between line 10 \(.*\) and line 11"),
        (lambda lines: lines[:20] + lines[19:], r"line 21 \(.*\) follows line 20"),
        (lambda lines: [*lines[:30], "", "oops", *lines[30:]], "EPW file.*line 32"),
        (lambda lines: lines[:8], "one or more|cannot read"),
        (lambda lines: lines[8:], "no TMY3, TMY2, EPW"),
    ],
)
def test_a_bad_file_is_refused_with_its_line(spoil, words, tmp_path):
    with pytest.raises(pv.InputError, match=f"weather: .*({words})"):
        read(tmp_path, spoil(epw(instants("2019-06-01 00:30"))))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: pv.Weather(frame(), **SITE), 'stamps="start"'),
        (lambda: pv.Weather(frame(), stamps="end"), "latitude"),
        (lambda: weather_of(frame().tz_localize(None)), "no zone"),
        (lambda: weather_of(frame()[::24]), "step="),
        (lambda: weather_of(frame()[["temp_air"]]), "no irradiance"),
        (lambda: pv.Weather("a.epw"), "Weather.read"),
        (lambda: pv.Weather.read("https://example.invalid/a.epw"), "no such file"),
        (lambda: weather_of(frame())[100:], "no step"),
    ],
)
def test_bad_frames_are_refused(call, words):
    with pytest.raises(pv.InputError, match=words):
        call()


def test_the_package_imports_without_the_extra_and_says_how_to_get_it():
    code = "import sys; sys.modules.update(pvlib=None, pandas=None)\n"
    code += "import pvsystem; pvsystem.Weather(0)"
    errors = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stderr
    assert 'pip install "pvsystem[weather]"' in errors.splitlines()[-1]


def test_a_cloud_cover_in_percent_is_left_out_with_a_warning():
    data = sky(instants("2021-06-01 00:30")).assign(cloud_cover=np.arange(48.0))
    with pytest.warns(pv.DataWarning, match="cloud_cover runs up to 47, and is left out"):
        weather = pv.Weather(data, **SITE, stamps="middle")
    assert "cloud_cover" not in weather.data
