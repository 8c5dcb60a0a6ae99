"""`Weather`: a site, and its light and air against time."""

import copy
import os
from collections.abc import Mapping
from typing import Any, Self

import attrs
import numpy as np

from pvsystem._bose import Array
from pvsystem._errors import DataWarning, InputError, warn
from pvsystem._light.reading.measured import naming
from pvsystem._light.reading.tables import absolute
from pvsystem._studies.job import Job
from pvsystem._units import Quantity, QuantityLike, quantity, single
from pvsystem._weather import columns, files
from pvsystem._weather.columns import COLUMNS
from pvsystem._weather.daylight import Daylight, Modelled, Options, Site, sun_position
from pvsystem._weather.extra import pd, pvlib
from pvsystem._weather.formats import Source, understood
from pvsystem._weather.job import YearJob
from pvsystem._weather.measured import Measured, Spectra
from pvsystem._weather.timeline import HOUR, Timeline

_MISFIT = 0.04  # sound files have 0.01 or less, and a slip of one hour gives 0.05 to 0.13


class Weather:
    """A site and its weather, step by step, for `energy_yield`.

    `read` makes one from a file, and `from_spectra` from spectra against time. ``weather[rows]``
    is some of its steps, by a slice, their numbers or a mask.

    Parameters
    ----------
    data, metadata
        What one of pvlib's readers returns: ``Weather(*pvlib.iotools.read_epw(path))``. Or any
        frame with a time zone and pvlib's names: ``ghi``, ``dni`` and ``dhi`` (W/m²), and if known
        ``temp_air`` (°C), ``wind_speed`` (m/s), ``relative_humidity`` (%), ``pressure`` (Pa or
        mbar), ``precipitable_water`` (cm), ``aerosol`` (at 500 nm), ``albedo`` and
        ``cloud_cover`` (0 to 1). A pvlib ``Location`` serves as metadata too.
    latitude, longitude, altitude
        In degrees north, degrees east and metres, in place of the metadata's.
    stamps
        Whether a row's time is the ``"start"``, the ``"middle"`` or the ``"end"`` of its step. An
        instant's reading is a middle. By default, the rule of the format that the metadata shows.
    step
        How long each row lasts; by default the commonest time between two.

    Warns
    -----
    DataWarning
        If irradiance had to be filled in, or does not fit the sun's position. Gaps in the other
        columns are warned about when they are used.
    """

    _times: Timeline
    _columns: dict[str, Array]
    _site: Site | None = None
    _spectra: Spectra | None = None
    _options = Options()

    def __init__(
        self,
        data: Any,
        metadata: Any = None,
        *,
        latitude: float | None = None,
        longitude: float | None = None,
        altitude: float | None = None,
        stamps: str | None = None,
        step: QuantityLike | None = None,
    ) -> None:
        if isinstance(data, tuple) and len(data) == 2 and metadata is None:
            data, metadata = data
        if isinstance(metadata, pvlib.location.Location):
            metadata = vars(metadata)
        if not isinstance(data, pd.DataFrame) or not isinstance(metadata, Mapping | None):
            raise InputError(
                "Weather takes a DataFrame and its metadata, as pvlib's readers return them. For "
                "a file, write Weather.read(path)"
            )
        source = understood(data, metadata or {})
        given = {"latitude": latitude, "longitude": longitude, "altitude": altitude}
        place = source.site | {key: value for key, value in given.items() if value is not None}
        if (stamps := stamps or source.stamps) is None:
            raise InputError(
                'say where in its step each row is stamped: stamps="start", "middle" (also for '
                'readings of an instant) or "end"'
            )
        rows = Timeline.of(source.index, stamps, step, (metadata or {}).get(files.LINES))
        if rows.stamps.tz is None:
            raise InputError('the times have no zone: set it, as in data.tz_localize("UTC")')
        self._times, places = rows.completed()
        self._columns = _sound(source, places, len(self._times))
        self._place_the_sun(_coordinates(place), source.site["name"], source.offsets)

    @classmethod
    def read(cls, path: str | os.PathLike[str]) -> Self:
        """The weather in a TMY3, TMY2, EPW, PVGIS (CSV or JSON) or NSRDB file, at any time step.

        The format is told from the content, and its own rule for time stamps holds.
        """
        file = absolute(path)
        with naming(path):
            return cls(*files.read(file))

    @classmethod
    def from_spectra(
        cls,
        beam: Any = None,
        diffuse: Any = None,
        *,
        incidence: QuantityLike = "0 deg",
        data: Any = None,
        y_unit: str = "W/m^2/nm",
        stamps: str = "middle",
        step: QuantityLike | None = None,
    ) -> Self:
        """Measured or modelled light on the device's own plane, against time.

        Steps that have no row, as nights often have not, are not counted.

        Parameters
        ----------
        beam, diffuse
            Frames with a row for each time, and a column for each wavelength in nm. As for `Sun`,
            the beam is measured normal to itself, and diffuse light on the plane. Give global
            light on the plane as `diffuse`, unless the device tells directions apart.
        incidence
            The beam's angle from the device's axis: one for all steps, or one for each.
        data
            A frame with the same times, and any of the columns that `Weather` takes.
        y_unit
            That of the spectra.
        stamps, step
            As for `Weather`.
        """
        weather = object.__new__(cls)
        weather._spectra, weather._times = Spectra.of(
            beam, diffuse, incidence, y_unit, stamps, step
        )
        index = weather._times.stamps
        if data is None:
            data = pd.DataFrame(index=index)
        if not (isinstance(data, pd.DataFrame) and data.index.equals(index)):
            raise InputError("data must be a DataFrame with the same index as the spectra")
        weather._columns = _sound(understood(data, {}), slice(None), len(index))
        return weather

    @property
    def data(self) -> Any:
        """A frame of its columns by time stamp, in the units above. NaN is a missing value."""
        return pd.DataFrame(self._columns, self._times.stamps).dropna(axis=1, how="all")

    @property
    def location(self) -> Any:
        """The site as a pvlib ``Location``; None for spectra."""
        site = self._site
        return site and pvlib.location.Location(
            site.latitude, site.longitude, altitude=site.altitude, name=site.name or None
        )

    @property
    def step(self) -> Quantity:
        """How long each step lasts."""
        return quantity(self._times.step / HOUR, "h")

    def on(
        self,
        mount: Any = None,
        sky_model: str | None = None,
        albedo: float | None = None,
        aerosol: float | None = None,
        ambient: QuantityLike | None = None,
    ) -> Self:
        """The same weather with these settings of `energy_yield`, for `sweep` and `optimize`."""
        twin = copy.copy(self)
        twin._options = self._options.changed(mount, sky_model, albedo, aerosol, ambient)
        if self._site is None and twin._options._replace(ambient=None) != Options():
            raise InputError(
                "these spectra are on the device's plane already: leave out mount, sky_model, "
                "albedo and aerosol"
            )
        return twin

    def __len__(self) -> int:
        return len(self._times)

    def __getitem__(self, rows: Any) -> Self:
        try:
            rows = np.arange(len(self))[rows if isinstance(rows, slice) else np.asarray(rows)]
        except (IndexError, TypeError) as error:
            raise InputError(f"choose steps by a slice, numbers or a mask: {error}") from None
        if not (rows := np.ravel(rows)).size:
            raise InputError("that leaves no step of the weather")
        twin = copy.copy(self)
        twin._times = self._times[rows]
        twin._columns = {name: values[rows] for name, values in self._columns.items()}
        twin._site = self._site and self._site.take(rows)
        twin._spectra = self._spectra and self._spectra.take(rows)
        return twin

    __iter__ = None  # it is one value to a sweep, and no list of steps

    def __repr__(self) -> str:
        site, place = self._site, "spectra"
        if site is not None:
            place = f"{site.name} ({site.latitude:g}°, {site.longitude:g}°)".strip()
        return f"<Weather: {place}, {len(self)} steps of {self._times.step / 60:g} min>"

    def _daylight(self) -> Daylight:
        if self._site is not None:
            return Modelled(self._times, self._columns, self._options, self._site)
        assert self._spectra is not None
        return Measured(self._times, self._columns, self._options, self._spectra)

    def _job(self, job: Job) -> Job:
        """A study's job, in this weather."""
        return YearJob.of(job, self._daylight())

    def _place_the_sun(self, place: list[float], name: str, offsets: tuple[float, ...]) -> None:
        trials = []
        for offset in offsets:
            times = attrs.evolve(self._times, shift=self._times.shift + offset * HOUR)
            zenith, azimuth = sun_position(times, *place)
            trials.append((columns.misfit(self._columns, zenith), times, zenith, azimuth))
        misfit, self._times, zenith, azimuth = min(trials, key=lambda trial: trial[0])
        self._site = Site(name, place[0], place[1], place[2], zenith, azimuth)
        light, notes = columns.irradiances(self._columns, self._times, zenith)
        self._columns |= light
        if misfit > _MISFIT and (misfit := columns.misfit(light, zenith)) > _MISFIT:
            notes.append(
                "the irradiances do not fit the sun's position: check the time zone, the sign of "
                "the longitude, and the rule for stamps"
            )
        for note in notes:
            warn(note, DataWarning)


def _sound(source: Source, places: Any, size: int) -> dict[str, Array]:
    """Every column, with NaN for each missing value and for the steps that have no row."""
    found = {name: np.full(size, np.nan) for name in COLUMNS}
    for name, values in source.columns.items():
        found[name][places] = columns.sound(name, values)
    return found


def _coordinates(place: Mapping[str, Any]) -> list[float]:
    if place["latitude"] is None or place["longitude"] is None:
        raise InputError("Weather needs the site: give latitude and longitude, or the metadata")
    return [
        single(place["latitude"], "", "latitude", at_least=-90, at_most=90),
        single(place["longitude"], "", "longitude", at_least=-180, at_most=360),
        single(place["altitude"] or 0.0, "", "altitude (in m)", at_least=-500, at_most=9000),
    ]
