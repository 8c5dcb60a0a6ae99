"""The arguments of a `Spectrum` or a `Curve`, from measured columns: units found, noise clipped."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from pvsystem._bose import HIGHEST_ENERGY, Array
from pvsystem._errors import DataWarning, InputError, UnitError, warn
from pvsystem._light.measures import MEASURES, Scale, unit_hint
from pvsystem._light.reading import columns, labels, tables
from pvsystem._light.reading.columns import Series
from pvsystem._light.reading.layout import Column, Grid
from pvsystem._light.spectrum import UNIT_HINT
from pvsystem._units import Quantity, is_wavelength, magnitude, quantity

_SHALLOW = 0.1  # of the peak: noise however many rows it fills
_SPARSE = 0.1  # of the sum: noise unless it is deeper than the peak is high
_NEGLIGIBLE = 0.01  # of the sum: noise however deep
_OVERSHOOT = 1.05
_TWO_PAIRS = 2.0  # an EQE with no unit that is higher than fission can make it may be in percent

_X_HINT = 'x_unit="nm", "um", "angstrom", "eV" or "1/cm"'
_ARBITRARY_HINT = (
    'its scale, since its units are arbitrary: if 1 stands for an absorbance of 0.8, y_unit="0.8 '
    'absorbance"; or likewise with "fraction", "1/cm" or "A/W"'
)

Options = Mapping[str, Any]


@contextmanager
def naming(source: object) -> Iterator[None]:
    """Put the name of the data in front of any error about it."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"{source}: {error}") from None


def spectrum(path: Path, options: Options) -> dict[str, Any]:
    """The arguments of the `Spectrum` in a file."""
    found = columns.chosen(tables.from_file(path, options), options, _may_be_spectrum)
    return _spectrum(found, options, path.name, [])


def pandas_spectrum(data: Any, options: Options) -> dict[str, Any]:
    """The same for a pandas object, whose units are pvlib's where its names state none."""
    grid = tables.from_pandas(data, options)
    found = columns.chosen(grid, options, _may_be_spectrum)
    defaults = {}
    if all(map(labels.names_wavelength, found.x_column.labels)):
        defaults["x_unit"] = "nm"
    if not any(map(labels.hints_at_unit, found.y_column.labels)):
        x_unit = options.get("x_unit") or labels.stated(found.x_column.labels, labels.x_unit)
        if x_unit in (None, "nm"):
            defaults["y_unit"] = "W/m^2/nm"
    doubts = tables.mistakable(grid, options)
    return _spectrum(found, {**defaults, **options}, type(data).__name__, doubts)


def _may_be_spectrum(column: Column) -> bool:
    return not any(map(labels.states_other_unit, column.labels))


def _spectrum(found: Series, options: Options, source: str, notes: list[str]) -> dict[str, Any]:
    unit = options.get("y_unit") or labels.stated(found.y_column.labels, labels.spectral_unit)
    x_unit = _x_unit(found, options, None if unit else f"for instance {UNIT_HINT}")
    found = _cropped(found, *x_unit, options.get("x_range"))
    x, y = _x(found, *x_unit), _without_negatives(found, notes)
    _warn(source, notes)
    return {"x": x, "y": y, "y_unit": unit}


def curve(path: Path, options: Options, grid: Grid | None = None) -> dict[str, Any]:
    """The arguments of the `Curve` in a file, or in the `grid` that was read from it."""
    notes: list[str] = []
    found = columns.chosen(grid or tables.from_file(path, options), options, _may_be_curve)
    if "x_range" in options:  # first, since the rows that it drops must not decide the unit
        found = _cropped(found, *_x_unit(found, options, None), options["x_range"])
    scale = _scale(found, options, notes)
    x_unit = _x_unit(found, options, None if scale else _curve_hint(found.y_column, options))
    assert scale is not None
    x, y = _x(found, *x_unit), _without_negatives(found, notes)
    if scale.unit == "fraction":
        y = _at_most(scale, y, found, notes, "measures" in options)
    _warn(path.name, notes)
    y_unit = f"{scale.factor!r} {scale.unit}" if scale.unit else None
    return {"x": x, "y": y, "y_unit": y_unit, "measures": scale.measures}


def named_measure(column: Column) -> str | None:
    """What the header says that a column measures. A lower row says more than a higher one."""
    return next(filter(None, map(labels.measure, reversed(column.labels))), None)


def _may_be_curve(column: Column) -> bool:
    return named_measure(column) != "n"


def _curve_hint(column: Column, options: Options) -> str:
    if labels.is_arbitrary(column.labels):
        return _ARBITRARY_HINT
    return f"whichever is true of {unit_hint(options.get('measures') or named_measure(column))}"


def _scale(found: Series, options: Options, notes: list[str]) -> Scale | None:
    """What y is, by the arguments, else by the header, else by its values; None if unknown."""
    column, measures = found.y_column, options.get("measures")
    named, stated = named_measure(column), labels.stated(column.labels, labels.curve_unit)
    if found.in_percent and options.get("y_unit", "fraction") == "fraction":
        return Scale.of("percent", measures, named)
    if "y_unit" in options:
        return _overruling(Scale.of(options["y_unit"], measures, named), column, notes)
    if not stated:
        return _unstated(found, measures, named, notes)
    if stated == "absorbance" and measures not in (None, stated):
        return None  # "Abs" may be short for absorptance
    if stated == "percent" and 0 < found.y.max() <= 1:
        notes.append(
            f"column {column} is read as percent, though no value exceeds 1; "
            'y_unit="fraction" or "percent" settles it'
        )
    return Scale.of(stated, measures, named)


def _overruling(scale: Scale, column: Column, notes: list[str]) -> Scale:
    """`scale`, with a note if it makes a share of what the header says is none."""
    shares, stated = ("fraction", "absorbance"), labels.stated(column.labels, labels.curve_unit)
    is_other = (
        Scale.of(stated, None).unit not in shares if stated else named_measure(column) in ("k", "n")
    )
    if is_other and scale.unit in shares:
        notes.append(f"column {column} is read as {scale.unit}, though its name says otherwise")
    return scale


def _unstated(
    found: Series, measures: str | None, named: str | None, notes: list[str]
) -> Scale | None:
    """The scale of a column with no unit, if it needs none."""
    heads, what, highest = found.y_column.labels, measures or named, found.y.max()
    unit = MEASURES[what][0]
    if unit in ("", "absorbance"):
        return None if labels.has_multiplier(heads) else Scale.of(None, what)
    most = _TWO_PAIRS if what in ("eqe", "iqe") else _OVERSHOOT
    if unit != "fraction" or highest > most or not labels.may_be_fraction(heads):
        return None
    if highest > _OVERSHOOT and not measures:
        notes.append(
            f"column {found.y_column} is read as a fraction, though it reaches {highest:g}; "
            'y_unit="fraction" or "percent" settles it'
        )
    return Scale.of(None, what)


def _x_unit(found: Series, options: Options, y_hint: str | None) -> tuple[float, str]:
    """A factor and a unit for x. With a `y_hint` y has none, and one error asks for both."""
    unit = options.get("x_unit") or labels.stated(found.x_column.labels, labels.x_unit)
    missing = [] if unit else [_unknown(found.x_column, found.x, f"for instance {_X_HINT}")]
    if y_hint:
        missing.append(_unknown(found.y_column, found.y, y_hint))
    if missing:
        raise UnitError("; and ".join(missing))
    return labels.argument(unit, "x_unit", labels.x_unit, f"give, for instance, {_X_HINT}")


def _unknown(column: Column, values: Array, hint: str) -> str:
    garbled = "" if column.name.isascii() else " (or encoding=, if that name is garbled)"
    return (
        f"column {column}, which runs from {values.min():g} to {values.max():g}, states no unit "
        f"that can be used: give {hint}{garbled}"
    )


def _cropped(found: Series, factor: float, unit: str, ends: list[Any] | None) -> Series:
    """The rows between two `ends`, which are photon energies or the like, or numbers in `unit`."""
    if ends is None:
        return found
    one = quantity(factor, unit)
    per_unit = magnitude(one, "eV", "x_unit", photon=True, above=0)
    power = -1 if is_wavelength(one) else 1
    low, high = sorted(
        end
        if isinstance(end, float)
        else (magnitude(end, "eV", "x_range", photon=True, above=0) / per_unit) ** power
        for end in ends
    )
    kept = (found.x >= low * (1 - 1e-12)) & (found.x <= high * (1 + 1e-12))
    if np.count_nonzero(kept) < 2:
        raise InputError(
            f"x_range holds fewer than two rows of column {found.x_column}, which runs from "
            f"{found.x.min():g} to {found.x.max():g}"
        )
    return found.rows(kept)


def _x(found: Series, factor: float, unit: str) -> Quantity:
    one = quantity(factor, unit)
    energy = magnitude(one, "eV", "x_unit", photon=True, above=0)
    if is_wavelength(one):
        wrong = found.x < energy / HIGHEST_ENERGY
    else:
        wrong = (found.x < 0) | (found.x > HIGHEST_ENERGY / energy)
    if wrong.any():
        row = wrong.argmax()
        raise InputError(
            f"line {found.lines[row]}: {factor * found.x[row]:g} {unit} in column "
            f"{found.x_column} describes no light: correct it, or give x_column= or x_unit="
        )
    columns.check_repeats(found)
    return quantity(factor * found.x, unit)


def _without_negatives(found: Series, notes: list[str]) -> Array:
    """y with its noise below zero clipped, which is added to `notes`."""
    clipped, row = np.maximum(found.y, 0), found.y.argmin()
    lowest, line, peak = found.y[row], found.lines[row], clipped.max()
    if lowest >= 0:
        return clipped
    allowed = (_SPARSE if -lowest <= peak else _NEGLIGIBLE) * clipped.sum()
    if -lowest > _SHALLOW * peak and (clipped - found.y).sum() > allowed:
        raise InputError(
            f"line {line}: {lowest:g} in column {found.y_column} is too far below zero to be noise "
            f"on a peak of {found.y.max():g}: correct the baseline, or keep the sound rows with "
            "x_range="
        )
    count = np.count_nonzero(found.y < 0)
    notes.append(f"set {count} negative values to zero (the lowest, {lowest:g}, on line {line})")
    return clipped


def _at_most(scale: Scale, y: Array, found: Series, notes: list[str], is_stated: bool) -> Array:
    """A share with its noise above the whole clipped, which is added to `notes`.

    A quantum efficiency is kept as it is, if it is clearly above 1 or the caller stated it as one.
    """
    whole, most = 1 / scale.factor, scale.most or 0.0
    highest, line = y.max(), found.lines[y.argmax()]
    if highest > max(most, _OVERSHOOT * whole):
        raise InputError(
            f"line {line}: {highest:g} in column {found.y_column} is too far above {whole:g} for a "
            'share: check y_unit, or keep the sound rows with x_range=. Only with measures="eqe" '
            "may a curve count several pairs for a photon"
        )
    if highest > _TWO_PAIRS * whole and not is_stated:
        notes.append(
            f"line {line}: {highest:g} is more than two pairs for a photon. If it is a spike, keep "
            'the sound rows with x_range=; if not, measures="eqe" settles it'
        )
    if most > whole and (is_stated or highest > _OVERSHOOT * whole):
        return y
    if count := np.count_nonzero(y > whole):
        notes.append(f"set {count} values to {whole:g} (the highest, {highest:g}, on line {line})")
    return np.minimum(y, whole)


def _warn(source: str, notes: list[str]) -> None:
    for note in notes:
        warn(f"{source}: {note}", DataWarning)
