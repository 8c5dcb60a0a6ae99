"""Every error and warning that pvsystem raises on purpose."""

import sys
import warnings
from collections.abc import Iterable
from difflib import get_close_matches


class PVSystemError(Exception):
    """Base class of pvsystem's errors."""


class InputError(PVSystemError, ValueError):
    """An argument, a file or a component's declaration cannot be used as it stands."""


class UnitError(InputError, TypeError):
    """A value lacks its unit, or has one of the wrong dimension."""


class WiringError(InputError):
    """The components do not fit together as wired."""


class UnknownPortError(WiringError, AttributeError):
    """A component was asked for a port that it does not have."""


class UnknownNameError(InputError, KeyError):
    """A result or a device was asked for a component that it does not hold."""

    __str__ = InputError.__str__  # KeyError's own would put the message in quotes


class ConvergenceError(PVSystemError, RuntimeError):
    """A balance will not close, so there is no operating point to report."""


class SecondLawError(PVSystemError):
    """A component destroys entropy at the operating point."""


class DataWarning(UserWarning):
    """Measured data was repaired, a result rests on its noise, or a value looks like a slip."""


class StudyWarning(UserWarning):
    """Some points of a sweep or of a search failed, or broke the second law."""


class ComponentWarning(UserWarning):
    """A component's code is at odds with what it declares, so the result may be wrong."""


def warn(message: str, category: type[Warning]) -> None:
    """Warn at the user's line, however deep in the library the cause was found."""
    level, frame = 1, sys._getframe()
    while frame.f_back and (
        frame.f_globals.get("__name__", "").partition(".")[0] == "pvsystem"
        or frame.f_code.co_filename.startswith("<attrs")
    ):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, category, stacklevel=level)


def choices(wanted: object, valid: Iterable[str]) -> str:
    """The end of an error message: the valid names, and the one nearest to a misspelling."""
    names = list(valid)
    nearest = get_close_matches(str(wanted), names, n=1)
    start = f"did you mean {nearest[0]!r}? Choose" if nearest else "choose"
    return f"{start} from: {', '.join(names)}"
