"""Spectra against time, which are on the device's plane already."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from pvsystem._bose import Array
from pvsystem._errors import DataWarning, InputError, warn
from pvsystem._light.spectrum import Spectrum
from pvsystem._units import QuantityLike, magnitude
from pvsystem._weather.daylight import Daylight, Face, Options, as_spectrum
from pvsystem._weather.extra import pd
from pvsystem._weather.timeline import HOUR, Timeline

_SUNLIGHT = (350, 2400)  # nm; 97 % of it
_NIGHTS = (4 * HOUR, 22 * HOUR)
_NOISE = 0.02  # of the greatest value
_BRIGHTEST = 3000  # W/m²
_AT_ONCE = 2048


class Frame(NamedTuple):
    """Spectra over (wavelength, step)."""

    nanometres: Array
    values: Array
    unit: str

    def spectrum(self, rows: Any) -> Spectrum:
        """The batch at some steps."""
        return as_spectrum(self.nanometres, self.values[:, np.ravel(rows)], rows, self.unit)


class Spectra(NamedTuple):
    """A beam and diffuse light at each step."""

    beam: Frame
    diffuse: Frame
    face: Face

    @classmethod
    def of(
        cls, beam: Any, diffuse: Any, incidence: QuantityLike, unit: str, stamps: str, step: Any
    ) -> "tuple[Spectra, Timeline]":
        """From the arguments of `Weather.from_spectra`."""
        given = {name: v for name, v in (("beam", beam), ("diffuse", diffuse)) if v is not None}
        if not given or not all(isinstance(frame, pd.DataFrame) for frame in given.values()):
            raise InputError("from_spectra takes DataFrames of times by wavelengths in nm")
        first, *others = given.values()
        times = Timeline.of(first.index, stamps, step)
        if not all(frame.index.equals(first.index) for frame in others):
            raise InputError("beam and diffuse must have the same index")
        skipped = times.absent() * times.step
        gaps = (skipped > 0) & ((skipped < _NIGHTS[0]) | (skipped > _NIGHTS[1]))
        if gaps.any():
            when = times.when(np.flatnonzero(gaps))
            warn(f"the spectra have gaps that are no nights {when}", DataWarning)
        dark = Frame(np.array([300.0, 301.0]), np.zeros((2, len(times))), unit)
        frames = [
            _checked(given[name], name, unit, times) if name in given else dark
            for name in ("beam", "diffuse")
        ]
        angle = magnitude(incidence, "deg", "incidence", at_least=0, at_most=180)
        if np.shape(angle) not in ((), (len(times),)):
            raise InputError(f"incidence must be one angle, or one for each of {len(times)} steps")
        blocks = np.array_split(np.arange(len(times)), -(-len(times) // _AT_ONCE))
        direct, sky = (
            np.concatenate([frame.spectrum(rows).irradiance.m for rows in blocks])
            for frame in frames
        )
        if (brightest := (direct + sky).max()) > _BRIGHTEST:
            warn(
                f"the spectra reach {brightest:.3g} W/m²: check that y_unit is {unit}", DataWarning
            )
        front = angle < 90 + 0 * sky
        frames[0] = frames[0]._replace(values=frames[0].values * front)
        return cls(frames[0], frames[1], Face(direct * front, angle * front, sky, 0 * sky)), times

    def take(self, rows: Any) -> "Spectra":
        """The same for some of the steps."""
        beam, diffuse = (frame._replace(values=frame.values[:, rows]) for frame in self[:2])
        return Spectra(beam, diffuse, Face(*(values[rows] for values in self.face)))


class Measured(Daylight):
    """Light that needs no model."""

    def __init__(
        self, times: Timeline, known: Mapping[str, Array], options: Options, spectra: Spectra
    ) -> None:
        super().__init__(times, known, options)
        self._light, self.front = spectra, spectra.face

    def _spectra(self, rows: Any) -> tuple[Spectrum, Spectrum]:
        return self._light.beam.spectrum(rows), self._light.diffuse.spectrum(rows)


def _checked(frame: Any, name: str, unit: str, times: Timeline) -> Frame:
    try:
        nanometres = np.array(frame.columns, float)
        values = frame.to_numpy(float, na_value=np.nan).T
    except (TypeError, ValueError) as error:
        raise InputError(
            f"{name} must hold numbers, in columns named by their wavelength in nm: {error}"
        ) from None
    if len(nanometres) < 2 or not nanometres.max() > 100:
        raise InputError(f"{name} needs two columns or more, named by their wavelength in nm")
    floor = -_NOISE * np.max(values, where=np.isfinite(values), initial=0)
    for row, column in np.argwhere(~((values >= floor) & (values < np.inf)).T):
        raise InputError(
            f"{name} is {values[column, row]:g} at {times.where(row)} and {nanometres[column]:g} "
            "nm: fill it in, or drop that row"
        )
    if (noisy := np.flatnonzero((values < 0).any(axis=0))).size:
        warn(f"{name} has negative noise {times.when(noisy)}, which is taken as zero", DataWarning)
    if nanometres.min() > _SUNLIGHT[0] or nanometres.max() < _SUNLIGHT[1]:
        warn(
            f"{name} covers only {nanometres.min():g} to {nanometres.max():g} nm: the light beyond "
            "is neither converted nor counted as incident, which raises the efficiency",
            DataWarning,
        )
    return Frame(nanometres, np.maximum(values, 0), unit)
