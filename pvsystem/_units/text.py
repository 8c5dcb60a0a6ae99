"""Units and quantities as text."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import pint
from pint.util import string_preprocessor

from pvsystem._errors import UnitError

_NUMBER = re.compile(r"\s*([-+]?(?:(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|nan\b|inf\b))\s*\*?")
_MORE_DIGITS = re.compile(r"(?!1\s*/)[\d,.'_]|.*,")
_LONGEST_UNIT = 200
_HIGHEST_POWER = 12
# pint evaluates any arithmetic in a unit, and 9^(99*99*99*99) would never finish. So the only
# numbers let through are plain exponents, and the 1 of 1/cm.
_SMALL = r"\s*[-+]?\s*(?:\d{1,2}(?:\.\d*)?|\.\d+)"
_EXPONENT = re.compile(rf"\*\*\s*(?:{_SMALL}(?![\w.])|\({_SMALL}\s*(?:/{_SMALL}\s*)?\))(?!\s*\*\*)")
_ARITHMETIC = re.compile(r"\*\*|[-+]|(?<![\w.])(?!1(?:\.0*)?(?![\w.]))\.?\d")

# Units as papers print them. A raised digit is a letter to `re`.
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_LETTER = rf"[^\W\d{_RAISED}]"
_WORD = re.compile(rf"(?<![\w.]){_LETTER}(?:{_LETTER}|\d|[-−](?=\d))*+")
_BARE_POWER = re.compile(rf"(?<={_LETTER})([-−]?)([1-9]\d?)(?!\d)")
_JOINT = re.compile(rf"(?<=\w)[-.⋅](?={_LETTER})")
_RUN_TOGETHER = re.compile(r"\b([kmuµμ]?(?:W|A|[ΩΩ]|ohm))(c?m)(?=\^|\*\*|[²⁻])")
_POWER = rf"(?:\s*(?:\^|\*\*)\s*\d++|[{_RAISED}]++)"
_FACTOR = rf"(?!per\b){_LETTER}++{_POWER}?+(?!\s*(?:\^|\*\*)|[⁻.\d])"
_PER_LENGTH = re.compile(rf"/\s*((?:[cmuµμn]?m)(?:{_POWER}|\b)(?:[\s·]*+{_FACTOR})++)")
_CONDUCTIVITY = re.compile(r"\s*W\s*/\s*\(?mK\)?\s*")


def registry() -> Any:
    """pint's application registry, which the quantities that pvsystem makes belong to."""
    return pint.get_application_registry().get()  # type: ignore[no-untyped-call]


@lru_cache(maxsize=512)
def unit_in(units: Any, text: str) -> Any:
    """The unit that `text` spells in the registry `units`."""
    if len(text) > _LONGEST_UNIT or _has_arithmetic(spelt := _for_pint(units, text)):
        raise UnitError(f"{text!r:.80} is not a unit")
    if _CONDUCTIVITY.fullmatch(text):
        raise UnitError(f'{text!r} has two meanings: write "W/m/K", or "kW/K" if per millikelvin')
    try:
        unit = units.Unit("1" + spelt if spelt.startswith("/") else spelt)
        powers = [abs(power) for _, power in units.Quantity(1.0, unit).unit_items()]
    except Exception as error:  # pint's parser lets through errors of many kinds
        raise UnitError(f"{text!r} is not a unit that pint knows") from error
    if not all(power <= _HIGHEST_POWER for power in powers):
        raise UnitError(f"{text!r} is not a unit: it has a power above {_HIGHEST_POWER}")
    return unit


def _for_pint(units: "pint.UnitRegistry[float]", text: str) -> str:
    """A unit as papers print it, such as "mA cm-2" or "W/m2K", in pint's syntax.

    After "per length" or "per area", units that follow with no ``*`` divide as well. Elsewhere
    they multiply, as pint has it, since "V/A cm²" is meant that way.
    """

    def powers(word: re.Match[str]) -> str:
        raised = _BARE_POWER.sub(lambda m: f"^{'-' * len(m[1])}{m[2]} ", word[0])
        is_name = word[0].isidentifier() and units.parse_unit_name(word[0])  # such as mH2O
        return word[0] if is_name else raised.rstrip()

    text = _RUN_TOGETHER.sub(r"\1 \2", _WORD.sub(powers, _JOINT.sub(" ", text)))
    return _PER_LENGTH.sub(r"/(\1)", text)


def _has_arithmetic(text: str) -> bool:
    expression = string_preprocessor(text.replace("×", "*").replace("%", " percent "))
    return _ARITHMETIC.search(_EXPONENT.sub(" ", expression)) is not None


def parse_unit(text: str) -> Any:
    """The pint unit that `text` spells."""
    return unit_in(registry(), text)


@lru_cache(maxsize=512)
def number_and_unit(text: str) -> tuple[float, str]:
    """The two halves of a quantity such as "1.12 eV"."""
    match = _NUMBER.match(text)
    if match is None:
        raise UnitError(f"{text!r:.80} is not a number followed by a unit")
    unit = " ".join(text[match.end() :].split())
    if _MORE_DIGITS.match(unit):
        raise UnitError(f"{text!r:.80} must begin with one number, with a point for its decimals")
    return float(match[1]), unit


def spelling(powers: Iterable[tuple[str, float]]) -> str:
    """The text of a product of named units."""
    return " * ".join(name if power == 1 else f"{name}**{power:g}" for name, power in powers)
