"""From a device to a file."""

import copy
import os
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import attrs
import numpy as np
import pint

from pvsystem._atomic import write
from pvsystem._components.cells.stack import NonReciprocalStack, Stack
from pvsystem._components.measured.stack import MeasuredStack
from pvsystem._components.optics.circulator import Circulator
from pvsystem._contract import Assembly, Component
from pvsystem._contract.component import DiffuseSource
from pvsystem._contract.wiring import Layout
from pvsystem._device.device import Device
from pvsystem._errors import DataWarning, InputError, UnitError
from pvsystem._fields import arguments
from pvsystem._files import FORMAT, chains, circuits, toml
from pvsystem._files.catalogue import Catalogue, built_in
from pvsystem._files.keys import Keys, within
from pvsystem._files.loading import LEVEL, PARTS, Builder, parameters
from pvsystem._files.rounding import short_forms
from pvsystem._light.angular import AngularCurve
from pvsystem._light.arithmetic import Complement, Derived, Product
from pvsystem._light.band import Band
from pvsystem._light.curve import Curve
from pvsystem._light.materials.material import Material
from pvsystem._light.reading import files
from pvsystem._light.reading.measured import naming
from pvsystem._light.reading.tables import absolute
from pvsystem._light.share import Share
from pvsystem._light.spectrum import Spectrum
from pvsystem._units import in_own_registry, magnitude, native, parse_unit

# For an argument that tells how a spectrum or a curve was made, the end of its class in a file.
_MADE_BY = {
    "path": "read",
    "name": "standard",
    "temperature": "blackbody",
    "center": "line",
    "terms": "sum",
    "share": "product",
    "first": "product",
    "of": "complement",
}


def save(device: Device, path: str | os.PathLike[str]) -> None:
    """Write a device as a TOML file, which `load` turns into one with the very same results.

    Spectra and curves that were read from files are saved as paths relative to this one. The
    file is replaced in one step, so a failure leaves what was there.

    Parameters
    ----------
    device
        Its components may be of your own classes, whose fields hold numbers, quantities, text,
        lists, mappings, spectra, curves or attrs instances.
    path
        The file, in a folder that exists.

    Raises
    ------
    InputError
        If the file could not be written, or would not load as the same device.
    """
    if not isinstance(device, Device):
        raise InputError(f"save takes a Device and then a path, but got a {type(device).__name__}")
    file = absolute(path)
    with naming(path):
        describer = Describer(file.parent)
        content = toml.dumps(document := describer.device(device)).encode()
        files.check_size(len(content), files.MOST_BYTES, "bytes")
        _check_loads(document, file.parent, describer)
        write(file, content)


def _check_loads(document: Mapping[str, Any], folder: Path, first: "Describer") -> None:
    """Find out now, and not when the device is gone, if its file will not bring it back."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DataWarning)  # given when the data was first read
            twin = Builder(folder, Catalogue(first.classes.values())).device(document)
    except InputError as error:
        raise type(error)(f"the device is not saved, since it would not load: {error}") from None
    second = Describer(folder)
    for name, table in second.device(twin)["components"].items():
        if table != document["components"][name]:
            raise InputError(
                f"the device is not saved, since {name} would load as something else: a class "
                "must make the same component again when called with the values of its fields"
            )
    for path, _ in first.data - second.data:
        raise InputError(
            f"the device is not saved, since {path} no longer gives the numbers that were read "
            "from it: read it again"
        )


class Describer:
    """Makes a document's tables of objects. `at` is always the keys that lead to the table."""

    def __init__(self, folder: Path) -> None:
        self.classes: dict[str, type] = {}
        """The classes met so far that are not built in."""
        self.data: set[tuple[Path, bytes]] = set()
        """The data files met so far, and the numbers that came from each."""
        self._folder, self._built_in = folder, built_in()

    def device(self, device: Device) -> dict[str, Any]:
        """The whole document."""
        for form in (*short_forms(device.ambient), device.ambient):
            if np.array_equal(magnitude(form, "K", "ambient"), device.ambient.m):
                break
        ambient = _brief(form) or self._value(form, ("ambient",))
        return {"format": FORMAT, "ambient": ambient, **self._layout(device._layout, ())}

    def _layout(self, layout: Layout, at: Keys) -> dict[str, Any]:
        parts = dict(layout.named_parts())
        names = {id(part): name for name, part in parts.items()}
        table: dict[str, Any] = {"wiring": chains.write_chains(layout, names)}
        if layout.ports:
            table["ports"] = {k: chains.write_port(p, names) for k, p in layout.ports.items()}
        with within((*at, "circuits")):
            table |= circuits.write(layout.circuits, parts)
        table["components"] = {
            name: self._component(part, (*at, "components", name)) for name, part in parts.items()
        }
        return table

    def _component(self, part: Component, at: Keys) -> dict[str, Any]:
        """Its table, without its name."""
        if type(part) is DiffuseSource:
            return self._light(part.spectrum, at)
        if not isinstance(part, Assembly) or _has_own_fields(part):
            return {k: v for k, v in self._instance(part, at).items() if k != "name"}
        layout = part._layout()
        parts, stacked = dict(layout.named_parts()), type(part) in (Stack, MeasuredStack)
        if type(part) is NonReciprocalStack:  # which makes its own circulators, with no arguments
            turns = {name: p for name, p in parts.items() if type(p) is Circulator}
            stacked = 2 * len(turns) == len(parts) and not any(map(arguments, turns.values()))
            parts = {name: p for name, p in parts.items() if name not in turns}
        if not stacked:
            return {"class": "Assembly", **self._layout(layout, at)}
        cells = part.cells if isinstance(part, MeasuredStack) else parts.values()
        tables = [
            {"name": name, **self._component(cell, (*at, "cells", number))}
            for number, (name, cell) in enumerate(zip(parts, cells, strict=True))
        ]
        return {"class": type(part).__name__, "series": bool(layout.circuits), "cells": tables}

    def _instance(self, instance: Any, at: Keys) -> dict[str, Any]:
        cls, fields = type(instance), {a.alias: a for a in attrs.fields(type(instance))}
        known = self._built_in.get(cls.__name__) or self.classes.setdefault(cls.__name__, cls)
        with within(at):
            if known is not cls:
                raise InputError(f"another class is called {cls.__name__} too: rename this one")
            for key in parameters(cls) or ():
                if key not in fields:
                    raise InputError(f"{cls.__name__} keeps its {key} in no field: declare one")
        table: dict[str, Any] = {"class": cls.__name__}
        for key, value in arguments(instance).items():
            table[key] = full = self._value(value, (*at, key))
            shorts = (s for s in short_forms(value) if self._means(s, full, instance, fields[key]))
            if (short := next(shorts, None)) is not None:
                value, table[key] = short, self._value(short, (*at, key))
            brief = _brief(value)
            if brief is not None and self._means(brief, full, instance, fields[key]):
                table[key] = brief
        return table

    def _means(self, brief: Any, full: Any, instance: Any, field: Any) -> bool:
        """Whether `field` turns the `brief` form of a value into what the `full` one describes."""
        if not field.metadata.get("batch"):
            return False
        trial = copy.copy(instance)
        try:
            field.validator(trial, field, brief)
            return bool(self._value(getattr(trial, field.name), ()) == full)
        except Exception:  # a user's converter may refuse a form that it never sees in any way
            return False

    def _light(self, value: Any, at: Keys) -> dict[str, Any]:
        origin, more = dict(value._origin), {}
        if "part" in origin:
            origin, more = dict(origin["of"]._origin), {"part": PARTS[origin["part"]]}
        if isinstance(value, Spectrum) and (np.ndim(value._scale) or value._scale != 1):
            more["factor"] = value._scale
        label = "Curve" if isinstance(value, Share) else type(value).__name__
        label += "".join(f".{method}" for key, method in _MADE_BY.items() if key in origin)
        if "path" in origin:
            self.data.add((origin["path"], _numbers(value)))
            origin["path"] = self._relative(origin["path"])
        table: dict[str, Any] = {"class": label}
        for key, item in (origin | more).items():
            brief = None if isinstance(item, Spectrum | Band) else _brief(item)
            table[key] = brief or self._value(item, (*at, key))
        return table

    def _value(self, value: Any, at: Keys) -> Any:
        """The form of `value` that needs no help from the field that it goes to."""
        if isinstance(value, np.generic):
            value = value.item()
        if type(value) in (str, bool, int, float):
            return value
        if value is None:
            return {"class": "None"}
        if type(value) in (Spectrum, Curve, Derived, Product, Complement, AngularCurve, Material):
            return self._light(value, at)
        if isinstance(value, Component):
            return self._component(value, at) | ({"name": value.name} if value.name else {})
        if attrs.has(type(value)):
            return self._instance(value, at)
        with within(at):
            value = native(value)
            if np.ma.is_masked(getattr(value, "magnitude", value)):
                raise InputError("a device file cannot hold masked entries: leave them out")
        if isinstance(value, pint.Quantity):
            value = in_own_registry(value)
            return {"unit": unit_text(value), "values": np.asarray(value.magnitude).tolist()}
        if hasattr(value, "__array__"):
            array = np.asarray(value)
            if array.dtype.kind in "iufb":
                return {"values": array.tolist()}
            value = array.tolist()
        if type(value) in (list, tuple, range):
            return [self._value(item, (*at, number)) for number, item in enumerate(value)]
        if isinstance(value, Mapping) and all(map(_is_plain_key, value)):
            return {str(k): self._value(item, (*at, str(k))) for k, item in value.items()}
        with within(at):
            raise InputError(
                f"a device file cannot hold {value!r:.80}: use numbers, quantities, text, lists, "
                'spectra, curves, attrs instances, or mappings with no key "class" or "values"'
            )

    def _relative(self, path: Path) -> str:
        try:
            return Path(os.path.relpath(path, self._folder)).as_posix()
        except ValueError:  # on another drive
            return path.as_posix()


def _numbers(value: Spectrum | Curve | AngularCurve | Material) -> bytes:
    if isinstance(value, AngularCurve):
        return value._angles.tobytes() + b"".join(map(_numbers, value._curves))
    if isinstance(value, Material):
        return np.concatenate([*value._edge[:2], *(value._index or ())]).tobytes()
    if isinstance(value, Curve):
        return value.energy.m.tobytes() + value._table.tobytes()
    rows = value._shape.rows
    return rows.tobytes() + value._shape.density(rows).tobytes()


def _has_own_fields(part: Assembly) -> bool:
    return len(attrs.fields(type(part))) > len(attrs.fields(Assembly))


def _is_plain_key(key: Any) -> bool:
    if isinstance(key, str):
        return key not in ("class", "values") and not LEVEL.fullmatch(key)
    return isinstance(key, int | np.integer) and bool(LEVEL.fullmatch(str(key)))


def _brief(value: Any) -> str | float | Sequence[Any] | None:
    """`value` as a person would give it to a parameter, if there is a shorter way than in full."""
    if isinstance(value := native(value), pint.Quantity):
        if np.ndim(value.magnitude):
            return None
        value = in_own_registry(value)
        return f"{repr(float(value.magnitude)).removesuffix('.0')} {unit_text(value)}"
    if hasattr(value, "__array__") and np.asarray(value).dtype.kind in "iuf":
        return np.asarray(value).tolist()
    if type(value) in (Spectrum, Material):
        return value._origin.get("name")
    if type(value) is Band and type(value.inside) is float:
        return value.inside
    return None


def unit_text(value: Any) -> str:
    """The unit in symbols, if those are easy to type and cannot be mistaken; else in words."""
    symbols, words = (format(value.units, spec).replace("**", "^") for spec in ("~C", "C"))
    try:
        return symbols if symbols.isascii() and parse_unit(symbols) == parse_unit(words) else words
    except UnitError:
        return words
