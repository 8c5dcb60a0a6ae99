"""What one wiring is worth. A verdict depends on nothing but the wiring, on any executor."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple, TypeVar

import attrs
import numpy as np

from pvsystem._bose import Array
from pvsystem._device.device import Device
from pvsystem._device.evolving import AMBIENT, evolved
from pvsystem._device.result import Result
from pvsystem._errors import ConvergenceError, InputError, SecondLawError
from pvsystem._exploring.asking import Asked, Lacking
from pvsystem._exploring.climbing import climb
from pvsystem._exploring.kit import Kit
from pvsystem._exploring.likeness import balances, digest
from pvsystem._exploring.ranges import Ranges
from pvsystem._exploring.wiring import Wiring
from pvsystem._studies.search import NothingFeasible, highest_peak
from pvsystem._units import Quantity

T = TypeVar("T")

TRACE, SURVEY, CLIMB, POLISH = "trace", "survey", "climb", "polish"
REASONS = UNBUILT, UNSTEADY, UNLAWFUL, IDLE, REFUSED, LACKING = (
    "cannot be built",
    "no steady state",
    "breaks the second law",
    "makes no work",
    "refused by require",
    "lacks a part that require asks for",
)

_NO_WORK = 1e-9  # an efficiency that the solver cannot tell from none
_SURVEY_DIGITS = 7
_PROBES = 4  # points that must all fail to solve, before a wiring is given up


class Verdict(NamedTuple):
    """What one stage found out about a wiring. This is part of the stored format."""

    reason: str = ""
    """Why it is not ranked, if it is not."""
    message: str = ""
    likeness: str = ""
    """Wirings that share this, unless it is empty, need only one of them to go on."""
    efficiency: float = 0.0
    shares: tuple[float, ...] = ()
    """Where within its ranges it has that efficiency."""


class _Rejected(Exception):
    """Holds a reason and a message."""


class _Mistake(Exception):
    """Carries an error of the user's `require` past the handlers for errors of a wiring."""


_FAILURES = (InputError, ConvergenceError, SecondLawError, _Rejected)
_NO_ARRAYS = (TypeError, ValueError)  # what code with an `if` makes of an array


@attrs.frozen(eq=False)
class Judge:
    """All that a verdict takes, besides the wiring."""

    kit: Kit
    ranges: Ranges
    ambient: Quantity
    require: Callable[[Result], Any] | None
    seed: int

    def verdicts(self, stage: str, wirings: list[Wiring]) -> list[Verdict]:
        """The verdicts of one stage on some wirings."""
        return [self.verdict(stage, wiring) for wiring in wirings]

    def verdict(self, stage: str, wiring: Wiring) -> Verdict:
        """The verdict of one stage."""
        candidate = Candidate(self, wiring)
        try:
            if stage == TRACE:
                return candidate.trace()
            if stage == SURVEY or not candidate.ranges.bounds:
                return candidate.survey()
            return candidate.optimum(thorough=stage == POLISH)
        except _Mistake as error:
            raise error.args[0] from None
        except _FAILURES as error:
            return Verdict(*_why(error))


def _why(error: Exception) -> tuple[str, str]:
    if isinstance(error, _Rejected):
        return error.args[0], error.args[1]
    kinds = {InputError: UNBUILT, ConvergenceError: UNSTEADY, SecondLawError: UNLAWFUL}
    return next(r for kind, r in kinds.items() if isinstance(error, kind)), str(error)


class Candidate:
    """One wiring, as a function of the parameters that are varied in it."""

    def __init__(self, judge: Judge, wiring: Wiring) -> None:
        self._judge, self._layout = judge, wiring.layout(judge.kit)
        names = {judge.kit.items[part].name for part in wiring.parts(judge.kit)}
        self.ranges = judge.ranges.within(names)
        self._seen: list[tuple[Array, Array]] = []
        self._refused: Array | None = None
        """A point that makes work, and that `require` refused."""
        self._audited = False
        """Whether every point is audited, as it is once a best one has broken the second law."""

    def device(self, shares: Array) -> Device:
        """The device at some points."""
        changes = self.ranges.values(shares)
        ambient = changes.pop((AMBIENT,), self._judge.ambient)
        layout = evolved(self._layout, changes)
        return Device(*layout.chains, circuits=layout.circuits, ambient=ambient)

    def trace(self) -> Verdict:
        """Follow its light, to see which other wirings have the same balances."""
        survey = self.ranges.survey
        try:
            return Verdict(likeness=balances(self.device(survey)._graph))
        except (*_FAILURES, *_NO_ARRAYS):
            if not self.ranges.bounds:
                raise
            return Verdict()  # at other points it may be sound

    def survey(self) -> Verdict:
        """Solve it at the points that all wirings share."""
        survey = self.ranges.survey
        if not self.ranges.bounds:
            heights = np.array([self._alone(survey)])
        elif (heights := self._heights(survey, may_give_up=True)).max() <= _NO_WORK:
            if self._refused is None:
                self._alone(survey[:, [heights.argmax()]])
            return Verdict()  # what is allowed may lie between these points
        if not (shared := self._judge.ranges).bounds:
            return Verdict(efficiency=heights.item())
        everywhere = np.broadcast_to(heights, shared.survey.shape[1])
        likeness = digest([("", everywhere)], _SURVEY_DIGITS)
        return Verdict(likeness=likeness, efficiency=float(heights.max()))

    def optimum(self, thorough: bool) -> Verdict:
        """Find its best parameters, by the search of `optimize` if `thorough`."""
        seed = self._judge.seed
        self._seen = []
        if thorough:
            with suppress(NothingFeasible):
                highest_peak(self._heights, len(self.ranges.bounds), seed)
        else:
            climb(self._heights, self.ranges.survey, seed)
        points, heights = (np.concatenate(each, axis=-1) for each in zip(*self._seen, strict=True))
        if heights.max() <= _NO_WORK and self._refused is not None:
            self._alone(self._refused)  # which gives the reason
        order, place = np.argsort(-heights, kind="stable"), 0
        # At the border of what is allowed, rounding may put a lone solve on the other side.
        while True:
            shares = points[:, [order[place]]]
            try:
                return Verdict(efficiency=self._alone(shares), shares=tuple(shares[:, 0].tolist()))
            except _FAILURES as error:
                if isinstance(error, SecondLawError) and not self._audited:
                    self._audited = True
                    with suppress(*_FAILURES):
                        return self.optimum(thorough)
                    raise
                place = 2 * place + 1
                if place >= np.count_nonzero(heights > _NO_WORK):
                    raise

    def _alone(self, shares: Array) -> float:
        """The efficiency at one point, audited."""
        result = self.device(shares).solve()
        if result.efficiency <= _NO_WORK:
            raise _Rejected(IDLE, "")
        if (refusal := self._refusal(result, 0, shares)) is not None:
            raise refusal
        return float(result.efficiency)

    def _refusal(self, result: Result, point: int, shares: Array) -> _Rejected | None:
        if (require := self._judge.require) is None:
            return None
        build = partial(self.device, shares[:, [point]])
        try:
            answer = require(Asked(self._judge.kit, result, point, build))
            if not isinstance(answer, bool | np.bool_):
                raise InputError(f"require must return True or False, but returns {answer!r}")
        except Lacking as error:
            return _Rejected(LACKING, f"it has no {error}")
        except InputError as error:
            raise _Mistake(error) from None
        return None if answer else _Rejected(REFUSED, "")

    def _heights(self, shares: Array, may_give_up: bool = False) -> Array:
        """The efficiency at each point; -inf where it fails or is not allowed."""
        distinct, repeats = self.ranges.distinct(shares)  # whole numbers come up many times
        shares = shares[:, distinct]
        heights, places = np.full(len(distinct), -np.inf), np.arange(len(distinct))
        built = list(_sifted(lambda some: self._batch(shares[:, some]), places))
        places = np.concatenate([some for some, _ in built] or [places[:0]])

        def solve(some: Array) -> Result:
            whole = len(built) == 1 and len(some) == len(places)
            return (built[0][1] if whole else self._batch(shares[:, some]))._operate({})

        for some, result in _sifted(solve, places, may_give_up):
            found = np.array(np.ravel(result.efficiency))
            if self._audited:
                found[result._ledger.violating.any(axis=0)] = -np.inf
            for point in np.flatnonzero(found > _NO_WORK):
                if self._refusal(result, int(point), shares[:, some]) is not None:
                    found[point], self._refused = -np.inf, shares[:, [some[point]]]
            heights[some] = np.where(found > _NO_WORK, found, np.minimum(found, 0))
        self._seen.append((shares, heights))
        return heights[repeats]

    def _batch(self, shares: Array) -> Device:
        device = self.device(shares)
        if shares.shape[1] > 1 and device.shape != shares.shape[1:]:
            raise InputError("a parameter takes no arrays")
        return device


def _sifted(
    attempt: Callable[[Array], T], places: Array, may_give_up: bool = False
) -> Iterator[tuple[Array, T]]:
    """The pieces of `places` on which `attempt` succeeds, each with what it gives."""
    if not len(places):
        return
    try:
        found = attempt(places)
    except (ConvergenceError, *_NO_ARRAYS) as error:
        if len(places) == 1 and not isinstance(error, _FAILURES):
            raise
        probes = np.unique(places[np.linspace(0, len(places) - 1, _PROBES).astype(int)])[:, None]
        if len(places) == 1 or (may_give_up and not any(any(_sifted(attempt, p)) for p in probes)):
            return
        for piece in np.array_split(places, 4):
            yield from _sifted(attempt, piece)
    else:
        yield places, found
