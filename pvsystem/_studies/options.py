"""Checking the options of a study, and telling them from the parameters of `build`."""

import inspect
from collections.abc import Collection
from concurrent.futures import Executor
from typing import Any

import numpy as np

from pvsystem._errors import InputError
from pvsystem._studies.axes import is_single
from pvsystem._studies.evolving import Evolving
from pvsystem._studies.job import CURRENT

_VECTORIZED = "vectorized"


def flag(name: str, given: Any) -> bool:
    """An option that is True or False."""
    if not isinstance(given, bool | np.bool_):
        raise InputError(f"{name} must be True or False, but is {given!r}")
    return bool(given)


def whole(name: str, given: Any, least: int) -> int:
    """An option that is a whole number."""
    if isinstance(given, bool) or not isinstance(given, int | np.integer) or given < least:
        raise InputError(f"{name} must be a whole number of {least} or more, but is {given!r}")
    return int(given)


def check_executor(executor: Any) -> None:
    """Refuse what is no executor."""
    if executor is not None and not isinstance(executor, Executor):
        dask = hasattr(executor, "get_executor")
        fix = "client.get_executor()" if dask else "ProcessPoolExecutor(), for instance"
        raise InputError(
            f"executor must be a concurrent.futures.Executor, but is {executor!r}: pass {fix}"
        )


def check_build(build: Any, study: str, **options: bool) -> None:
    """Refuse a `build` that is no function, or that would miss an option meant for it.

    `options` says for each of the study's own arguments whether it was given.
    """
    if not callable(build):
        raise InputError(
            f"{study} takes a function that returns a Device, or a Device, but got {build!r}: "
            f"write pv.{study}(lambda gap: pv.Device(...), gap=...)"
        )
    for name, is_given in options.items():
        if is_given and name in arguments_of(build):
            raise InputError(
                f"{name}= is an option of pv.{study}, and never reaches build: give build's "
                "argument another name"
            )


def take_vectorized(build: Any, named: dict[str, Any]) -> bool | None:
    """Take the option `vectorized` out of a study's parameters, unless it is one of `build`.

    It has no place in the studies' signatures, where it would take that name away from users.
    """
    if _VECTORIZED not in named:
        return None
    # A build with **keywords spells out those that it looks for.
    spelled = getattr(getattr(build, "__code__", None), "co_consts", ())
    if _VECTORIZED in (*arguments_of(build), *spelled) or not is_single(named[_VECTORIZED]):
        return None
    said = named.pop(_VECTORIZED)
    if not isinstance(said, bool | np.bool_ | None):
        raise InputError(f"vectorized must be True, False or None, but is {said!r}")
    return None if said is None else bool(said)


def take_weather(named: dict[str, Any]) -> Any:
    """Take a `Weather` out of a study's parameters, if there is one.

    Anything else by that name stays a parameter of `build`.
    """
    return named.pop("weather") if hasattr(type(named.get("weather")), "_job") else None


def takes_current(build: Any) -> bool:
    """Whether `build` may be the one that ``current`` is meant for."""
    if isinstance(build, Evolving):
        return False
    try:
        inspect.signature(build).bind_partial(**{CURRENT: None})
    except TypeError:
        return False
    except ValueError:  # a compiled function need not tell
        pass
    return True


def arguments_of(build: Any) -> Collection[str]:
    """The names of the arguments of `build`."""
    try:
        return inspect.signature(build).parameters
    except ValueError:  # a compiled function need not tell
        return ()
