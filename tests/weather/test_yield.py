"""`energy_yield`: its figures, its functions of the hours, and the steps that go wrong."""

import numpy as np
import pandas as pd
import pvlib
import pytest

import pvsystem as pv

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
GAPS = ["1.73 eV", "1.12 eV"]


def lit(part, **sun):
    return pv.Device(pv.Sun("AM1.5G", **sun) >> part)


CELL = lit(pv.Cell("1.34 eV"))


# In kWh/m², from a separate scalar integration with the conventions of docs/weather.md.
@pytest.mark.parametrize(
    ("file", "mount", "part", "incident", "energy"),
    [
        ("723170TYA.CSV", "fixed", pv.Stack(GAPS, coupling=False), 1696.1, 718.14),
        ("723170TYA.CSV", "two-axis", pv.Cell("1.34 eV"), 2089.3, 689.78),
        ("703165TY.csv", "fixed", pv.Stack(GAPS), 951.6, 392.02),
        ("703165TY.csv", "two-axis", pv.Stack(GAPS, series=False, coupling=False), 1205.2, 516.66),
    ],
)
def test_a_typical_year(pvlib_data, file, mount, part, incident, energy):
    weather = pv.Weather.read(pvlib_data / file)
    year = pv.energy_yield(lit(part), weather, mount, "isotropic", 0.2, 0.1, "300 K")
    assert [year.incident.m, year.energy.m] == pytest.approx([incident, energy], rel=1e-4)
    assert year.monthly.index.tolist() == list(range(1, 13))
    assert year.monthly.energy.sum() == pytest.approx(energy, rel=1e-4)


def test_a_step_is_a_plain_solve_of_that_hours_light(days):
    row = days.data.query("0 < cloud_cover < 1 and dni > 300").iloc[0]
    time = pd.DatetimeIndex([row.name - pd.Timedelta("30min")])
    zenith, azimuth = days.location.get_solarposition(time)[["apparent_zenith", "azimuth"]].iloc[0]
    mass = pvlib.atmosphere.get_relative_airmass(zenith)
    clear = pvlib.spectrum.spectrl2(
        zenith,
        0,
        0,
        0.2,
        row.pressure,
        mass,
        row.precipitable_water,
        0.31,
        0.1,
        time.day_of_year[0],
    )
    beam, sky = (
        pv.Spectrum(pv.quantity(clear["wavelength"], "nm"), clear[name][:, 0], y_unit="W/m^2/nm")
        for name in ("dni", "dhi")
    )

    def scaled(spectrum, irradiance):
        return spectrum.scaled(f"{irradiance} W/m^2")

    cosine, cover, up = np.cos(np.radians(zenith)), row.cloud_cover, np.cos(np.radians(36.1))
    level = scaled(sky, row.dhi * (1 - cover)) + scaled(beam * cosine + sky, row.dhi * cover)
    ground = scaled(level + scaled(beam, row.dni * cosine), 0.2 * row.ghi * (1 - up) / 2)
    angle = f"{pvlib.irradiance.aoi(36.1, 180, zenith, azimuth)} deg"
    sun = pv.Sun(
        scaled(beam, row.dni),
        area="2 m^2",
        diffuse=level * ((1 + up) / 2) + ground,
        incidence=angle,
    )
    stack = pv.Stack(GAPS, ere=0.01)
    plain = pv.Device(sun >> stack, ambient=f"{row.temp_air} degC").solve()

    year = pv.energy_yield(lit(stack, area="2 m^2"), days, sky_model="isotropic")
    found = year.table.loc[row.name, ["power", "incident", "entropy_generation"]].tolist()
    assert found == pytest.approx([plain.power.m, plain.input_power.m, plain.entropy_generation.m])
    assert year.at(f"{row.name:%Y-%m-%d %H:%M}").power.m == pytest.approx(plain.power.m)


@pytest.mark.parametrize("mount", ["one-axis", pvlib.pvsystem.FixedMount(20, 250)])
def test_perez_and_the_mounts_are_pvlibs(days, mount):
    data, times = days.data, days.data.index - pd.Timedelta("30min")
    sun = days.location.get_solarposition(times).set_axis(data.index)
    sun = sun.apparent_zenith, sun.azimuth
    theirs = pvlib.pvsystem.SingleAxisTrackerMount() if mount == "one-axis" else mount
    angles = theirs.get_orientation(*sun)
    extra = pvlib.irradiance.get_extra_radiation(np.array(times.day_of_year))
    light = data.dni, data.ghi, data.dhi, extra
    plane = pvlib.irradiance.get_total_irradiance(
        angles["surface_tilt"], angles["surface_azimuth"], *sun, *light, albedo=0.2, model="perez"
    ).poa_global[sun[0] < 90]
    table = pv.energy_yield(CELL, days, mount).table
    assert table.incident[sun[0] < 90].to_numpy() == pytest.approx(plane.to_numpy())


def test_a_fixed_mount_faces_the_equator_from_the_south_too():
    times = pd.date_range("2021-06-21 12:00", periods=1, tz="UTC")
    data = pd.DataFrame({"ghi": 595.0, "dni": 1000.0, "dhi": np.nan, "pressure": 1e5}, times)
    with pytest.warns(pv.DataWarning):
        weather = pv.Weather(data, latitude=-30, longitude=0, stamps="middle", step="1 h")
        year = pv.energy_yield(CELL, weather, albedo=0)
    assert year.incident.m == pytest.approx(np.cos(np.radians(23.44)), rel=2e-3)


def module(conductance):
    top = pv.Cell("1.75 eV", ere=0.01, temperature="free", name="top")
    silicon = pv.MaterialCell("Si", "150 um", temperature="free", name="silicon")
    return pv.Device(
        pv.Sun("AM1.5G") >> top >> silicon,
        top.heat >> silicon.heat >> pv.Conductor(conductance),
        circuits=[pv.Parallel(top, pv.Strips(silicon, 2))],
    )


def test_a_module_in_the_wind_has_its_entropy_by_process(days):
    def windy(hours):
        return module(pv.quantity(10 + 4 * hours.wind_speed.m, "W/m^2/K"))

    year, wind = pv.energy_yield(windy, days[:24:3]), days.data.wind_speed.to_numpy()[:24:3]
    table = year.table
    shed = ((10 + 4 * wind) * (table["silicon.temperature"] - table.ambient)).to_numpy()
    assert year.at(4)["conductor"].heat.m == pytest.approx(shed[4])
    conducted = (shed * (1 / table.ambient - 1 / table["silicon.temperature"])).sum() / 1000
    assert year["conductor"].entropy_by_process["heat"].m == pytest.approx(conducted)
    assert year["silicon"].entropy_by_process["Auger"].m > 0
    terms = [term.m for name in year for term in year[name].entropy_by_process.values()]
    assert sum(terms) == pytest.approx(year.entropy_generation.m)
    assert (year["top"].energy + year["silicon"].energy).m == pytest.approx(year.energy.m)
    assert "Auger" in str(year)


def test_the_rear_gets_what_a_front_would_that_faced_its_way(days):
    def bifacial(hours):
        cell = pv.Cell("1.34 eV")
        return pv.Device(pv.Sun("AM1.5G") >> cell, hours.rear >> cell.back)

    east, west = (pvlib.pvsystem.FixedMount(90, azimuth) for azimuth in (90, 270))
    both = pv.energy_yield(bifacial, days, east)
    front, back = (pv.energy_yield(CELL, days, mount) for mount in (east, west))
    assert both.incident == front.incident
    assert both.at(16).input_power.m == pytest.approx(
        front.at(16).input_power.m + back.at(16).input_power.m
    )
    assert both.energy.m == pytest.approx(front.energy.m + back.energy.m, rel=0.02)


def test_the_nights_are_solved_too_and_clouds_hide_the_sky(days):
    def diode(view):
        return lit(pv.ThermoradiativeCell("0.1 eV", "300 K"), sky=0.8, sky_view=view)

    nights = days[days.data.ghi == 0].on(pvlib.pvsystem.FixedMount(0))
    with pytest.warns(pv.DataWarning, match="sky_view"):
        clear = pv.energy_yield(diode(None), nights).table
    cloudy = pv.energy_yield(lambda hours: diode(hours.sky_view), nights).table
    air = pv.quantity(nights.data.temp_air.to_numpy(), "degC")
    for table, view in ((clear, 1), (cloudy, 1 - nights.data.cloud_cover.to_numpy())):
        chain = pv.Sun(sky=0.8, sky_view=view) >> pv.ThermoradiativeCell("0.1 eV", "300 K")
        assert table.power.to_numpy() == pytest.approx(
            pv.Device(chain, ambient=air).solve().power.m
        )
    assert 0 < cloudy.power.sum() < 0.9 * clear.power.sum()


def test_array_parameters_give_arrays_of_yields(days):
    def build(gap):
        return lambda hours: lit(pv.Cell(pv.quantity(gap, "eV"), ere=0.1 + 0 * hours.albedo))

    gaps = np.array([[1.0, 1.3, 1.6]])
    alone = [pv.energy_yield(build(gap), days).energy.m for gap in gaps[0]]
    for design in (build(gaps), lit(pv.Cell(pv.quantity(gaps, "eV"), ere=0.1))):
        year = pv.energy_yield(design, days)
        assert year.energy.m == pytest.approx(np.array([alone]))
        assert year.table.power.groupby("point").sum().to_numpy() / 1000 == pytest.approx(alone)
        assert year.monthly.energy.groupby("point").sum().to_numpy() == pytest.approx(alone)
    assert "best of 3 points" in str(year)


def test_a_step_that_fails_is_reported_with_its_time(days):
    bad = days.data.index[[12, 25]]

    def fragile(hours):
        return lit(pv.Cell("1.34 eV", ere=np.where(hours.time.isin(bad), 2, 1).squeeze()[()]))

    with pytest.warns(
        pv.StudyWarning, match=r"2 steps, first at line 4311 \(1989-06-29 13:00.*ere"
    ):
        year = pv.energy_yield(fragile, days)
    whole = pv.energy_yield(CELL, days)
    assert year.failures.index.equals(bad)
    assert year.table.index[year.table.power.isna()].equals(bad)
    assert year.incident == whole.incident
    assert year.energy.m == pytest.approx(whole.table.power.drop(bad).sum() / 1000)
    assert "failed" in str(year)


@pv.component
class Pump(pv.Cell):
    """A cell that gains carriers from nowhere while the air is warm."""

    def losses(self, state):
        warm = state.modes.ambient > 298
        return {
            "pump": -0.5 * warm * state.luminescence("interband", state.modes.aperture().etendue)
        }


def test_a_step_that_breaks_the_second_law_is_reported_with_its_time(days):
    with pytest.warns(pv.StudyWarning, match="second law is broken by pump in"):
        year = pv.energy_yield(lit(Pump("1.3 eV")), days)
    table = year.table
    expected = table.index[(table.ambient > 298) & (table.incident > 0)]
    assert 0 < len(expected) < (table.incident > 0).sum()
    assert year.violations["pump"].equals(expected)
    assert (table.violation[expected] == "pump").all()


def test_a_function_may_refuse_arrays_but_not_blend_them(days):
    def gap(wind):
        return lit(pv.Cell("1.1 eV" if wind > 3 else "1.5 eV"))

    wind = days.data.wind_speed.to_numpy()[8:16]
    year = pv.energy_yield(lambda hours: gap(hours.wind_speed.m), days[8:16])
    assert np.array_equal(year.table["cell.voltage"] < 1, wind > 3)
    with pytest.raises(pv.InputError, match="each entry"):
        pv.energy_yield(lambda h: lit(pv.Cell("1 eV", ere=np.mean(h.ghi.m + 1) / 2000)), days)


@pytest.mark.parametrize(
    ("device", "options", "words"),
    [
        (CELL, {"mount": "two axis"}, "did you mean 'two-axis'"),
        (CELL, {"sky_model": "hay"}, "perez"),
        (CELL, {"albedo": 20}, "albedo must be between"),
        (CELL, {"ambient": 300}, "ambient.*unit"),
        (pv.Sun("AM0") >> pv.Cell("1 eV"), {}, "pv.Device"),
        (lambda hours: None, {}, "must return a Device"),
        (pv.Device(pv.HotBody("900 K") >> pv.Cell("1 eV")), {}, "one Sun, but the device has 0"),
    ],
)
def test_bad_arguments_are_refused(days, device, options, words):
    with pytest.raises(pv.InputError, match=words):
        pv.energy_yield(device, days, **options)


def spectra(nanometres, levels, first="2020-01-01 10:00"):
    times = pd.date_range(first, periods=len(levels), freq="30min")
    return pd.DataFrame(
        np.outer(levels, np.ones(len(nanometres))), times, list(map(str, nanometres))
    )


def test_spectra_against_time_are_taken_as_they_are():
    beam, angles = spectra([300, 2500], [300, 0, 400]), np.array([60, 0, 95])
    air = pd.DataFrame({"temp_air": [0.0, 10, 20]}, beam.index)
    weather = pv.Weather.from_spectra(
        beam, 0.1 * beam, incidence=pv.quantity(angles, "deg"), data=air, y_unit="W/m^2/um"
    )
    year = pv.energy_yield(CELL, weather)
    assert year.incident.m == pytest.approx(2.2 * (150 + 30 + 40) / 2 / 1000)
    flat = pv.Spectrum(pv.quantity([300, 2500], "nm"), pv.quantity([0.3, 0.3], "W/m^2/nm"))
    chain = pv.Sun(flat, diffuse=0.1 * flat, incidence="60 deg") >> pv.Cell("1.34 eV")
    assert year.table.power.iloc[0] == pytest.approx(
        pv.Device(chain, ambient="0 degC").solve().power.m
    )
    with pytest.raises(pv.InputError, match="plane already"):
        pv.energy_yield(CELL, weather, "two-axis")


def test_doubtful_spectra_are_warned_about_or_refused():
    for frame, words in (
        (spectra([300, 1200], [1, 1]), "only 300 to 1200 nm"),
        (spectra([300, 2500], [900, 1]), "y_unit"),
        (spectra([300, 2500], [1, -0.001]), "negative noise"),
        (spectra([300, 2500], [1] * 5).iloc[[0, 1, 2, 4]], "gaps that are no nights"),
    ):
        with pytest.warns(pv.DataWarning, match=words):
            pv.Weather.from_spectra(diffuse=frame)
    with pytest.raises(pv.InputError, match="nan at 2020-01-01 10:30 and 300 nm"):
        pv.Weather.from_spectra(spectra([300, 2500], [1, np.nan]))
