"""The columns of a site's weather: which values are sound, and what stands in for the others."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from pvsystem._bose import Array, Numbers
from pvsystem._errors import DataWarning, InputError, warn
from pvsystem._weather.extra import pvlib
from pvsystem._weather.timeline import HOUR, Timeline


class Column(NamedTuple):
    """A value beyond these limits stands for a missing one, as 0, 999 or −9900 do in files."""

    unit: str
    least: float
    most: float
    default: float = np.nan


COLUMNS = {
    "ghi": Column("W/m^2", -50, 2000),
    "dni": Column("W/m^2", -50, 1500),
    "dhi": Column("W/m^2", -50, 1500),
    "temp_air": Column("degC", -90, 70, 26.85),
    "wind_speed": Column("m/s", 0, 90, 1.0),
    "relative_humidity": Column("percent", 0.1, 110),
    "pressure": Column("Pa", 30_000, 120_000, 101_325),
    "precipitable_water": Column("cm", 0.001, 12, 1.42),  # as in ASTM G173
    "aerosol": Column("", 0.0005, 5, 0.1),
    "albedo": Column("", 0.005, 1, 0.2),
    "cloud_cover": Column("", 0, 1),
}
IRRADIANCES = ("ghi", "dni", "dhi")
LONGEST_GAP = 3 * HOUR
"""The longest that is bridged by a straight line."""

_LOW_SUN = 87.0  # degrees; beyond this, dividing by the cosine makes a beam of noise


def sound(name: str, values: Array) -> Array:
    """`values`, with NaN for those that are missing."""
    column = COLUMNS[name]
    # One such value may be a file's mark for a gap. Several are on another scale, as 0 and 1 are.
    if name == "cloud_cover" and len(np.unique(values[(values > 1) & (values <= 100)])) > 1:
        warn(
            f"cloud_cover runs up to {values[values <= 100].max():g}, and is left out: give it "
            "from 0 to 1, not in percent, tenths or oktas",
            DataWarning,
        )
        return np.full_like(values, np.nan)
    values = np.where((column.least <= values) & (values <= column.most), values, np.nan)
    return np.maximum(values, 0) if name in IRRADIANCES else values


def bridged(values: Array, times: Timeline) -> Array:
    """`values`, with straight lines across short gaps. One at an end gets the nearest value."""
    known = np.flatnonzero(~np.isnan(values))
    if len(known) in (0, len(values)):
        return values
    rows = np.arange(len(values))
    length = np.diff(np.r_[-1, known, len(values)])[known.searchsorted(rows)] - 1
    short = length * times.step <= LONGEST_GAP
    return np.where(np.isnan(values) & short, np.interp(rows, known, values[known]), values)


def irradiances(
    columns: Mapping[str, Array], times: Timeline, zenith: Array
) -> tuple[dict[str, Array], list[str]]:
    """The three irradiances without gaps, and what had to be done for that."""
    ghi, dni, dhi = (columns[name].copy() for name in IRRADIANCES)
    if all(np.isnan(values).all() for values in (ghi, dni, dhi)):
        raise InputError("the weather has no irradiance: it needs ghi, dni and dhi, in W/m²")
    # A column of zeros is missing if the other two show that there was such light.
    day, cosine = zenith < 90, np.maximum(np.cos(np.radians(zenith)), 0)
    for values, shown in ((ghi, np.fmax(dni, dhi)), (dhi, ghi), (dni, ghi - np.nan_to_num(dhi))):
        if not (values > 0).any() and (shown > 20).any():
            values[day] = np.nan
    for values in (ghi, dni, dhi):
        values[np.isnan(values) & ~day] = 0
    notes = []

    def fill(values: Array, name: str, found: Numbers, how: str) -> None:
        if (rows := np.flatnonzero(np.isnan(values) & ~np.isnan(found))).size:
            values[rows] = np.maximum(found[rows], 0)
            notes.append(f"{name} is missing {times.when(rows)}, and is {how}")

    def close() -> None:
        others = "found from the other two irradiances"
        fill(ghi, "ghi", dhi + dni * cosine, others)
        fill(dhi, "dhi", ghi - dni * cosine, others)
        beam = (ghi - dhi) * (zenith < _LOW_SUN) / np.maximum(cosine, 1e-3)
        fill(dni, "dni", np.minimum(beam, COLUMNS["dni"].most), others)

    close()
    if np.isnan(ghi + dni + dhi).any():
        fill(ghi, "ghi", bridged(ghi, times), "interpolated")
        for name, values in (("dni", dni), ("dhi", dhi)):
            lone = np.isnan(dni) & np.isnan(dhi) & ~np.isnan(columns["ghi"])
            fill(values, name, np.where(lone, np.nan, bridged(values, times)), "interpolated")
        close()
        split = pvlib.irradiance.erbs(ghi, zenith, np.array(times.middle.day_of_year))
        for name, values in (("dni", dni), ("dhi", dhi)):
            fill(values, name, split[name] + 0 * ghi, "estimated from ghi by Erbs's model")
    for row in np.flatnonzero(np.isnan(ghi + dni + dhi)):
        raise InputError(
            f"the irradiance is missing for more than {LONGEST_GAP / HOUR:g} hours of daylight, "
            f"from {times.where(row)} on: fill it in, or make a Weather of each side"
        )
    return {"ghi": ghi, "dni": dni, "dhi": dhi}, notes


def misfit(columns: Mapping[str, Array], zenith: Array) -> float:
    """The share of the light that does not agree with the sun's position."""
    ghi, dni, dhi = (columns[name] for name in IRRADIANCES)
    unexplained = np.nan_to_num(ghi - dhi - dni * np.maximum(np.cos(np.radians(zenith)), 0))
    at_night = np.nansum(ghi[zenith > 100])
    return float((np.abs(unexplained).sum() + 5 * at_night) / max(np.nansum(ghi), 1))


def filled(
    name: str, columns: Mapping[str, Array], times: Timeline, altitude: float, needed: Any
) -> tuple[Array, str]:
    """A column without gaps, and a note on those that lie where it is `needed`, if any do."""
    column, values = COLUMNS[name], columns[name]
    if not (missing := np.isnan(values)).any():
        return values, ""
    values = bridged(values, times)
    ways = {"interpolated": ~np.isnan(values)}
    if name == "precipitable_water":
        estimate = pvlib.atmosphere.gueymard94_pw(columns["temp_air"], columns["relative_humidity"])
        ways["estimated from temperature and humidity"] = np.isnan(values) & ~np.isnan(estimate)
        values = np.where(np.isnan(values), estimate, values)
    default = pvlib.atmosphere.alt2pres(altitude) if name == "pressure" else column.default
    ways[f"taken as {default:.5g} {column.unit}".strip()] = np.isnan(values)
    values, missing = np.where(np.isnan(values), default, values), missing & needed
    if not missing.any():
        return values, ""
    how = " or ".join(way for way, rows in ways.items() if (rows & missing).any())
    where = "throughout" if np.isnan(columns[name]).all() else times.when(np.flatnonzero(missing))
    return values, f"{name} is missing {where}, and is {how}"
