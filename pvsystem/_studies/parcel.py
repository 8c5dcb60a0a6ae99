"""Sending work to another process, with the pint registries that its quantities belong to.

pint cannot pickle a registry, and unpickles every quantity into the application registry, where it
cannot meet those that `build` makes with a script's own. So a registry travels as directions to
the worker's copy of it, and each quantity and unit with its registry.
"""

import importlib
import io
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from typing import Any

import pint
from pint.registry import ApplicationRegistry, LazyRegistry

from pvsystem._errors import InputError
from pvsystem._units import registry

Home = tuple[str, str]
"""The names of a module and of a variable in it."""


class Parcel:
    """Work that packs itself, with cloudpickle if it can, only if an executor sends it anywhere."""

    def __init__(self, content: Callable[[], Any] | bytes) -> None:
        self._content = content

    def __reduce__(self) -> tuple[Any, ...]:
        content = self._content
        return Parcel, (content if isinstance(content, bytes) else _packed(content),)

    def run(self) -> Any:
        """Do the work. Only this unpacks it, so an error reaches the caller and spares the pool."""
        if not isinstance(self._content, bytes):
            return self._content()
        try:
            work = pickle.loads(self._content)
        except (AttributeError, ImportError) as error:
            raise InputError(
                f"a worker cannot find what build needs ({error}): put that in a module that the "
                "workers can import, or pip install cloudpickle"
            ) from error
        return work()


def _packed(content: Callable[[], Any]) -> bytes:
    try:
        from cloudpickle import Pickler

        fix = "have build create that object itself, or use a ThreadPoolExecutor"
    except ImportError:
        Pickler = pickle.Pickler
        fix = "pip install cloudpickle, or define build and its classes at the top of a module"

    class Packer(Pickler):  # type: ignore[misc]
        def reducer_override(self, value: Any) -> Any:
            otherwise = getattr(super(), "reducer_override", lambda _: NotImplemented)
            return _recipe(value) or otherwise(value)

    packed = io.BytesIO()
    try:
        Packer(packed, pickle.HIGHEST_PROTOCOL).dump(content)
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        raise InputError(f"build cannot be sent to another process ({error}): {fix}") from error
    return packed.getvalue()


def _recipe(value: Any) -> tuple[Any, ...] | None:
    """How a worker is to make `value`, if that is one of pint's objects."""
    if isinstance(value, pint.Quantity):
        return _quantity, (value.magnitude, value.units)
    if isinstance(value, pint.Unit):
        return _unit, (value._REGISTRY, f"{value:D}")
    if isinstance(value, ApplicationRegistry):
        return pint.get_application_registry, ()
    if isinstance(value, pint.UnitRegistry | LazyRegistry):
        return _found, (_homes(value), None if value is registry() else _peculiarities(value))
    if isinstance(value, type) and (units := _registry_of(value)) is not None:
        return getattr, (units, value.__name__)  # as after Q_ = ureg.Quantity
    return None


def _quantity(magnitude: Any, unit: Any) -> Any:
    return unit._REGISTRY.Quantity(magnitude, unit)


def _unit(units: Any, text: str) -> Any:
    return units.Unit(text)


def _registry_of(value: Any) -> Any:
    """The registry that `value` is, or belongs to; None if it is nothing of pint's."""
    kind = value if issubclass(type(value), type) else type(value)
    if issubclass(kind, pint.Quantity | pint.Unit):
        return getattr(value, "_REGISTRY", None)
    return value if issubclass(type(value), pint.UnitRegistry) else None


@lru_cache(maxsize=8)
def _homes(units: Any) -> tuple[Home, ...]:
    """The global variables that lead to `units`; a script's last, since workers may lack it."""
    is_ours = units is registry()  # the workers have that too, unless a script has replaced it
    homes = [
        (name, variable)
        for name, module in list(sys.modules.items())
        if name.partition(".")[0] != "pint"
        for variable, value in list(getattr(module, "__dict__", {}).items())
        if (value if is_ours else _registry_of(value)) is units
    ]
    return tuple(sorted(homes, key=lambda home: home[0] in ("__main__", "__mp_main__")))


def _peculiarities(units: Any) -> bytes:
    """What a script has changed in its registry, and a number that tells it from its others."""
    known = registry()
    added = [unit for name, unit in units._units.items() if name == unit.name and name not in known]
    contexts = [c.name for c in units._active_ctx.contexts if c.name in known._contexts]
    return pickle.dumps((added, contexts, units.autoconvert_offset_to_baseunit, id(units)))


def _found(homes: tuple[Home, ...], peculiarities: bytes | None) -> Any:
    """This process's copy of a registry."""
    for module, variable in homes:
        with suppress(ImportError, AttributeError):
            found = _registry_of(getattr(importlib.import_module(module), variable))
            if found is not None:
                return found
    return registry() if peculiarities is None else _stand_in(peculiarities)


@lru_cache(maxsize=8)
def _stand_in(peculiarities: bytes) -> Any:
    """A registry for one that was made in a notebook or a function, which no worker runs."""
    added, contexts, autoconvert, _ = pickle.loads(peculiarities)
    units: Any = pint.UnitRegistry(autoconvert_offset_to_baseunit=autoconvert)
    for definition in added:
        units.define(definition)
    units.enable_contexts(*contexts)
    return units
