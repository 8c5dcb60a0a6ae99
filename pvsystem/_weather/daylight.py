"""The light that each step puts on a device's plane. The models are all pvlib's."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy.integrate import trapezoid

from pvsystem._bose import Array, Numbers
from pvsystem._errors import DataWarning, InputError, choices, warn
from pvsystem._light.spectrum import Spectrum
from pvsystem._units import quantity, single
from pvsystem._weather import columns
from pvsystem._weather.extra import pvlib
from pvsystem._weather.timeline import Timeline

MOUNTS = ("fixed", "one-axis", "two-axis")
SKY_MODELS = ("perez", "isotropic")

_LOWEST_SUN = 87.0  # degrees; a lower one has the spectra of this
_OZONE = 0.31  # atm-cm
_MOST_KEPT, _ONE_MORE = 6000, 10  # spectra, and how many of them a batch's own tables weigh
_SPECTRAL = ("pressure", "precipitable_water", "aerosol", "albedo")


class Options(NamedTuple):
    """How the weather meets the device. None stands for the weather's own value."""

    mount: Any = "fixed"
    sky_model: str = "perez"
    albedo: float | None = None
    aerosol: float | None = None
    ambient: float | None = None

    def changed(
        self, mount: Any, sky_model: Any, albedo: Any, aerosol: Any, ambient: Any
    ) -> "Options":
        """With those of the user's arguments that are not None, checked."""
        new: dict[str, Any] = {}
        if mount is not None:
            is_mount = hasattr(mount, "get_orientation") and not isinstance(mount, type)
            if not (is_mount or (isinstance(mount, str) and mount in MOUNTS)):
                valid = choices(mount, MOUNTS)
                raise InputError(f"mount cannot be {mount!r}; {valid}, or give a pvlib mount")
            new["mount"] = mount
        if sky_model is not None:
            if not isinstance(sky_model, str) or sky_model not in SKY_MODELS:
                valid = choices(sky_model, SKY_MODELS)
                raise InputError(f"sky_model cannot be {sky_model!r}; {valid}")
            new["sky_model"] = sky_model
        if albedo is not None:
            new["albedo"] = single(albedo, "", "albedo", at_least=0, at_most=1)
        if aerosol is not None:
            new["aerosol"] = single(aerosol, "", "aerosol", at_least=0, at_most=5)
        if ambient is not None:
            new["ambient"] = single(ambient, "K", "ambient", above=0)
        return self._replace(**new)


class Site(NamedTuple):
    """A place, and the sun's apparent position there at each step, in degrees."""

    name: str
    latitude: float
    longitude: float
    altitude: float
    zenith: Array
    azimuth: Array

    def take(self, rows: Any) -> "Site":
        """The same for some of the steps."""
        return self._replace(zenith=self.zenith[rows], azimuth=self.azimuth[rows])


def sun_position(times: Timeline, *place: float) -> tuple[Array, Array]:
    """The apparent zenith angle and the azimuth, at a latitude, longitude and altitude."""
    position = pvlib.solarposition.get_solarposition(times.middle, *place)
    return position["apparent_zenith"].to_numpy(), position["azimuth"].to_numpy()


class Face(NamedTuple):
    """For each step: the irradiances on one side of the plane in W/m², and angles in degrees."""

    beam: Array
    """Normal to itself, and zero if it does not reach this side."""
    incidence: Array
    sky: Array
    ground: Array

    @property
    def direct(self) -> Array:
        """The beam on the plane."""
        return self.beam * np.cos(np.radians(self.incidence))

    @property
    def total(self) -> Array:
        """All the light on the plane."""
        return self.direct + self.sky + self.ground


class Daylight(ABC):
    """The weather as a device meets it. `rows` are the numbers of steps, in any shape."""

    front: Face

    def __init__(self, times: Timeline, known: Mapping[str, Array], options: Options) -> None:
        self.times, self.options, self._known = times, options, known
        self._filled: dict[str, Array] = {}
        self._altitude = 0.0
        self._warned: set[str] = set()
        self._kept: dict[tuple[bytes, tuple[int, ...]], tuple[Spectrum, Spectrum]] = {}

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_kept": {}}

    def spectra(self, rows: Any) -> tuple[Spectrum, Spectrum]:
        """The beam and the diffuse light, as a `Sun` takes them."""
        key, kept = (np.asarray(rows).tobytes(), np.shape(rows)), self._kept
        if key not in kept:  # a study asks for the same steps at each of its points
            if sum(math.prod(shape) + _ONE_MORE for _, shape in list(kept)) > _MOST_KEPT:
                kept = self._kept = {}
            kept[key] = self._spectra(rows)
        return kept[key]

    @abstractmethod
    def _spectra(self, rows: Any) -> tuple[Spectrum, Spectrum]: ...

    def warn(self, note: str) -> None:
        """Warn, unless that has been said."""
        if note not in self._warned:
            self._warned.add(note)
            warn(note, DataWarning)

    def rear(self, rows: Any) -> Spectrum:
        """All the light on the back of the plane."""
        raise InputError("spectra against time have no light for the rear: wire in your own")

    @cached_property
    def sky_view(self) -> Array:
        """The share of the front's view that is clear sky."""
        raise InputError("spectra against time do not tell the view of the sky: give a number")

    def ambient(self, rows: Any) -> Numbers:
        """The temperature of the surroundings, in K."""
        given = self.options.ambient
        return self.column("temp_air")[rows] + 273.15 if given is None else given

    def column(self, name: str) -> Array:
        """A column without gaps. The first call warns of those that there were."""
        if name not in self._filled:
            if (given := getattr(self.options, name, None)) is not None:
                return np.full(len(self.times), given)
            needed = self._known["ghi"] > 0 if name in _SPECTRAL else True
            values, note = columns.filled(name, self._known, self.times, self._altitude, needed)
            if np.isnan(values).any():
                raise InputError(f"the weather has no {name}, or long gaps in it")
            self._filled[name] = values
            if note:
                self.warn(note)
        return self._filled[name]


class Modelled(Daylight):
    """A site's irradiances, turned onto a mount and given the spectra of a clear sky."""

    def __init__(
        self, times: Timeline, known: Mapping[str, Array], options: Options, site: Site
    ) -> None:
        super().__init__(times, known, options)
        self._site, self._altitude = site, site.altitude
        self._dni = known["dni"] * (site.zenith < 90)
        self._day = np.array(times.middle.day_of_year)
        for name in _SPECTRAL:
            self.column(name)
        self._tilt, self._azimuth = self._orientation()
        self.front = self._face(self._tilt, self._azimuth)

    def _spectra(self, rows: Any) -> tuple[Spectrum, Spectrum]:
        wavelength, beam, diffuse = self._on(self.front, np.ravel(rows))
        return as_spectrum(wavelength, beam, rows), as_spectrum(wavelength, diffuse, rows)

    def rear(self, rows: Any) -> Spectrum:
        wavelength, beam, diffuse = self._on(self._rear, flat := np.ravel(rows))
        cosine = np.cos(np.radians(self._rear.incidence[flat]))
        return as_spectrum(wavelength, beam * cosine + diffuse, rows)

    @cached_property
    def sky_view(self) -> Array:
        cover = self._known["cloud_cover"]
        if (missing := np.isnan(cover)).any():
            self.warn("cloud_cover is missing, and is estimated from the daylight's beam")
            steps, high = np.arange(len(cover)), np.flatnonzero(self._site.zenith < 80)
            if not len(high):
                raise InputError("the weather has neither cloud_cover nor daylight to tell it by")
            cover = np.where(missing, np.interp(steps, high, self._clear_sky(high)[-1]), cover)
        return (1 - cover) * (1 + np.cos(np.radians(self._tilt))) / 2

    @cached_property
    def _rear(self) -> Face:
        return self._face(180 - self._tilt, self._azimuth + 180)

    def _orientation(self) -> tuple[Array, Array]:
        site, mount = self._site, self.options.mount
        if mount == "two-axis":
            return np.minimum(site.zenith, 90), site.azimuth
        if mount == "fixed":
            mount = pvlib.pvsystem.FixedMount(abs(site.latitude), 180 * (site.latitude >= 0))
        elif mount == "one-axis":
            mount = pvlib.pvsystem.SingleAxisTrackerMount()
        angles = mount.get_orientation(site.zenith, site.azimuth)
        tilt, azimuth = (
            np.asarray(angles[name], float) + 0 * site.zenith
            for name in ("surface_tilt", "surface_azimuth")
        )
        for row in np.flatnonzero(np.isnan(tilt + azimuth) & (site.zenith < 90)):
            raise InputError(f"the mount gives no orientation at {self.times.where(row)}")
        return np.nan_to_num(tilt), np.nan_to_num(azimuth)  # a tracker lies flat at night

    def _face(self, tilt: Array, azimuth: Array) -> Face:
        site, ghi, dhi = self._site, self._known["ghi"], self._known["dhi"]
        irradiance, sun = pvlib.irradiance, (site.zenith, site.azimuth)
        incidence = irradiance.aoi(tilt, azimuth, *sun)
        reaches = (incidence < 90) & (self._dni > 0)
        sky = irradiance.isotropic(tilt, dhi)
        if self.options.sky_model == "perez":  # which needs the sun above the horizon
            extra = irradiance.get_extra_radiation(self._day)
            mass = pvlib.atmosphere.get_relative_airmass(site.zenith)
            with np.errstate(all="ignore"):
                perez = irradiance.perez(tilt, azimuth, dhi, self._dni, extra, *sun, mass)
            sky = np.where((site.zenith < 90) & (dhi > 0), perez, sky)
        ground = irradiance.get_ground_diffuse(tilt, ghi, self.column("albedo"))
        # An arc cosine turns a tracker's rounding into a millionth of a degree.
        return Face(self._dni * reaches, incidence * (reaches & (incidence > 1e-5)), sky, ground)

    def _on(self, face: Face, rows: Any) -> tuple[Array, Array, Array]:
        """The wavelengths in nm, and a face's beam and diffuse light over (wavelength, step)."""
        wavelength, beam, clear, overcast, hidden = self._clear_sky(rows)
        cover = self._known["cloud_cover"][rows]
        sky = clear + np.where(np.isnan(cover), hidden, cover) * (overcast - clear)
        direct = self._dni[rows] * np.cos(np.radians(self._site.zenith[rows]))
        both = direct + self._known["dhi"][rows]
        ground = sky + np.divide(direct, both, out=0 * both, where=both > 0) * (beam - sky)
        return wavelength, beam * face.beam[rows], sky * face.sky[rows] + ground * face.ground[rows]

    def _clear_sky(self, rows: Any) -> tuple[Array, Array, Array, Array, Array]:
        """The wavelengths; 1 W/m² each of its beam, its diffuse light and its global light; and
        the share of its beam that the weather lacks."""
        zenith = np.minimum(self._site.zenith[rows], _LOWEST_SUN)
        pressure, water, aerosol, albedo = (self.column(name)[rows] for name in _SPECTRAL)
        mass = pvlib.atmosphere.get_relative_airmass(zenith, "kastenyoung1989")
        model = pvlib.spectrum.spectrl2(
            zenith, zenith, 0, albedo, pressure, mass, water, _OZONE, aerosol, self._day[rows]
        )
        wavelength, beam, sky = model["wavelength"], model["dni"], model["dhi"]
        shapes = beam, sky, beam * np.cos(np.radians(zenith)) + sky
        totals = [trapezoid(shape, wavelength, axis=0) for shape in shapes]
        beam, sky, whole = (shape / total for shape, total in zip(shapes, totals, strict=True))
        return wavelength, beam, sky, whole, np.clip(1 - self._dni[rows] / totals[0], 0, 1)


def as_spectrum(nanometres: Array, values: Array, rows: Any, unit: str = "W/m^2/nm") -> Spectrum:
    """The batch, in the shape of `rows`, of `values` over (wavelength, step)."""
    shaped = values.T.reshape(*np.shape(rows), -1)
    return Spectrum(quantity(nanometres, "nm"), shaped, y_unit=unit)
