"""Telling bad points from a bad `build`, and telling the user of either."""

from collections.abc import Iterable, Mapping
from typing import Any, NoReturn

import numpy as np

from pvsystem._errors import InputError, PVSystemError
from pvsystem._studies.job import Job, not_vectorized, reason
from pvsystem._units import describe

_PROBES = 200
_SLIPS = (NameError, AttributeError, TypeError, ImportError, LookupError, OSError)


def where(parameters: Mapping[str, Any]) -> str:
    """A point in words."""
    return ", ".join(f"{name}={describe(value)}" for name, value in parameters.items())


def spread(size: int) -> list[int]:
    """The numbers of some points from all over a study."""
    others = np.random.default_rng(0).choice(size, min(size, _PROBES), replace=False)
    return list(dict.fromkeys([0, size - 1, *others.tolist()]))


def raise_if_broken(job: Job, probes: Iterable[Mapping[str, Any]]) -> None:
    """Raise at once if points from all over a study fail by what looks like a slip in the code.

    That is an error of a kind that values do not cause, or one and the same input error.
    """
    first: tuple[Exception, Mapping[str, Any]] | None = None
    for parameters in probes:
        if (error := _error_at(job, parameters)) is None:
            return
        first = first or (error, parameters)
        alike = isinstance(error, InputError) and reason(error) == reason(first[0])
        if not (alike or isinstance(error, _SLIPS)):
            return
    if first is not None:
        _raise(*first)


def raise_for_all(job: Job, parameters: Mapping[str, Any], why: str) -> NoReturn:
    """Raise the error of one point, with its traceback, since no point has a result."""
    error = _error_at(job, parameters)
    _raise(
        error or PVSystemError(f"the workers fail where this process does not: {why}"), parameters
    )


def raise_unless_arrays_are_to_blame(
    job: Job, parameters: Mapping[str, Any], singly: bool, cause: Exception | None = None
) -> None:
    """A point, solved again on its own, has other figures. Return if single values may mend it."""
    at = where(parameters)
    if singly:
        raise InputError(
            f"build gives different devices at {at} from one call to the next: it must depend on "
            "its arguments alone"
        ) from cause
    if job.vectorized:
        raise not_vectorized(f"gives other figures for {at} alone") from cause


def _error_at(job: Job, parameters: Mapping[str, Any]) -> Exception | None:
    try:
        job.figures(job.solve(parameters))
    except Exception as error:
        return error
    return None


def _raise(error: Exception, parameters: Mapping[str, Any]) -> NoReturn:
    error.add_note(f"Every point that was tried failed. This is the error at {where(parameters)}.")
    raise error
