"""`optimize`: the best design within bounds."""

import warnings
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from contextlib import closing, suppress
from typing import Any

import attrs
import numpy as np

from pvsystem._audit.scrutiny import voice
from pvsystem._bose import Array
from pvsystem._device.device import Device, Settings
from pvsystem._device.iv import ratio
from pvsystem._device.result import Result
from pvsystem._errors import InputError, StudyWarning
from pvsystem._studies.axes import is_single
from pvsystem._studies.batch import Batch, Piece
from pvsystem._studies.bounds import Bound
from pvsystem._studies.confirming import confirm
from pvsystem._studies.evolving import as_build
from pvsystem._studies.failures import (
    raise_for_all,
    raise_if_broken,
    raise_unless_arrays_are_to_blame,
    spread,
    where,
)
from pvsystem._studies.figures import EFFICIENCY, Key, agree
from pvsystem._studies.job import CURRENT, Job
from pvsystem._studies.optimum import Optimum
from pvsystem._studies.options import (
    check_build,
    check_executor,
    flag,
    take_vectorized,
    take_weather,
    takes_current,
    whole,
)
from pvsystem._studies.progress import Progress
from pvsystem._studies.running import outcomes
from pvsystem._studies.search import NothingFeasible, highest_peak
from pvsystem._studies.tally import Tally

_BATCH = 512
_GOAL = "maximize"


def optimize(
    build: Callable[..., Device] | Device,
    executor: Executor | None = None,
    *,
    seed: int = 0,
    maximize: Callable[[Result], Any] | None = None,
    voltage: Settings = None,
    strict: bool = True,
    **bounds: Any,
) -> Optimum:
    """Search for the most efficient device, over all of the bounds and not only near a guess.

    Parameters
    ----------
    build
        As for `sweep`. To rule a point out, raise an error there.
    executor
        Any `concurrent.futures.Executor` to do the work. The result does not depend on it.
    seed
        For the search's random numbers. The same seed gives the same result.
    maximize
        A figure to take in place of the efficiency, such as ``lambda result: result.power``.
    voltage, strict
        As for `Device.solve`. Only the best point is audited.
    current : quantity, optional
        As for `Device.solve`, unless `build` takes an argument of that name, or ``**keywords``.
    vectorized : bool, optional
        As for `sweep`.
    vary : mapping, optional
        For a device, the bounds by their dotted names: ``vary={"lens.ratio": (1, 1000)}``.
    weather : Weather, optional
        As for `sweep`. The wide search takes 100 representative steps, and its best designs are
        then compared and refined on all steps. See `Optimum.search_error`.
    **bounds
        For each parameter its least and greatest value, as in ``gap=("0.5 eV", "2.5 eV")``, or a
        `range` if it takes whole numbers only.

    Raises
    ------
    SecondLawError
        If the best device destroys entropy.

    Warns
    -----
    StudyWarning
        If points failed, and so were passed over. If all points fail, the error is raised.
    """
    build = as_build(build, executor, bounds)
    check_build(
        build,
        "optimize",
        executor=executor is not None,
        seed=not isinstance(seed, int) or seed != 0,
        maximize=maximize is not None,
        voltage=voltage is not None,
        strict=strict is not True,
    )
    check_executor(executor)
    seed, strict = whole("seed", seed, 0), flag("strict", strict)
    if maximize is not None and not callable(maximize):
        raise InputError("maximize takes a function of a result: maximize=lambda r: r.power")
    if not is_single(voltage):
        raise InputError("voltage must be one setting: without it, optimize finds the best voltage")
    vectorized, weather = take_vectorized(build, bounds), take_weather(bounds)
    sets_current = CURRENT in bounds and not takes_current(build)
    current = bounds.pop(CURRENT) if sets_current else None
    if not is_single(current):
        raise InputError("current must be one setting: without it, optimize finds the best current")
    if not bounds:
        raise InputError('optimize needs bounds, as in pv.optimize(build, gap=("1 eV", "2 eV"))')
    records = {} if maximize is None else {_GOAL: maximize}
    job = Job(build, voltage, False, records, vectorized, sets_current, current)
    if weather is not None:
        job = weather._job(job)
    ranges = {name: Bound.of(name, given) for name, given in bounds.items()}
    with Progress("optimize", None) as progress:
        landscape = _Landscape(job, ranges, executor, progress, singly=vectorized is False)
        best = landscape.climb(seed)
    voice(best.result._doubts())
    if best.result.violations and strict:
        error = best.result._second_law_error()
        error.add_note(f"That is the best point, at {where(best.parameters)}.")
        raise error
    if complaint := landscape.complaint(best):
        warnings.warn(complaint, StudyWarning, stacklevel=2)
    return best


def _goal(keys: Iterable[Key]) -> Key:
    return next((key for key in keys if key[:2] == ("", _GOAL)), EFFICIENCY)


@attrs.define
class _Landscape:
    """The figure to maximise, as a function on the unit cube."""

    job: Job
    bounds: Mapping[str, Bound]
    executor: Executor | None
    progress: Progress
    singly: bool = False
    tried: int = 0
    failed: int = 0
    first_failure: tuple[dict[str, Any], str] | None = None
    summit: tuple[float, dict[str, Any], dict[Key, float]] | None = None
    """The best point so far: its height, parameters and figures."""
    settled: bool = True

    def climb(self, seed: int) -> Optimum:
        """Find the best point, and see that it is the same when built on its own."""
        rough = self.job.rough()
        with suppress(NothingFeasible):
            if rough is None:
                self.settled = highest_peak(self.heights, len(self.bounds), seed)
            else:
                self._climb_roughly_first(rough, seed)
        if self.summit is None:
            assert self.first_failure is not None
            raise_for_all(self.job, *self.first_failure)
        height, parameters, figures = self.summit
        result = self.job.solve(parameters)
        if agree(figures, self.job.figures(result)):
            if rough is None:
                return Optimum(parameters, result)
            estimate = rough.figures(rough.solve(parameters))
            return Optimum(
                parameters, result, ratio(estimate[_goal(estimate)].item() - height, height)
            )
        raise_unless_arrays_are_to_blame(self.job, parameters, self.singly)
        self.singly, self.summit = True, None
        return self.climb(seed)

    def _climb_roughly_first(self, rough: Job, seed: int) -> None:
        tried: list[tuple[Array, Array]] = []

        def noted(shares: Array) -> Array:
            tried.append((shares.copy(), self.heights(shares)))
            return tried[-1][1]

        true, self.job = self.job, rough
        try:
            settled = highest_peak(noted, len(self.bounds), seed, to_the_top=False)
        finally:
            self.job, self.summit = true, None
        shares, heights = map(np.hstack, zip(*tried, strict=True))
        self.settled = confirm(self.heights, shares, heights) and settled

    def heights(self, shares: Array) -> Array:
        """The figure at each point of `shares` (parameter, point); -inf where it fails."""
        bounds = self.bounds.items()
        columns = {name: bound.at(row) for (name, bound), row in zip(bounds, shares, strict=True)}
        # Whole numbers bring the same point up many times.
        numbers = [column.numbers for column in columns.values()]
        _, distinct, repeats = np.unique(numbers, axis=1, return_index=True, return_inverse=True)
        size = len(distinct)
        everything = Batch(np.arange(size), {}, {n: c.take(distinct) for n, c in columns.items()})
        parts = np.array_split(everything.points, -(-size // _BATCH))
        batches = (everything.cut(Piece(places, singly=self.singly)) for places in parts)
        tally = Tally(size)
        with closing(outcomes(self.job, batches, self.executor)) as coming:
            for count, outcome in enumerate(coming, start=self.tried):
                if count == 0 and outcome.failure is not None:
                    raise_if_broken(self.job, map(everything.at, spread(size)))
                tally.enter(outcome)
                self.progress.advance(len(outcome.points))
        self.tried += size
        failed = np.flatnonzero(tally.failure)
        self.failed += len(failed)
        if len(failed) and self.first_failure is None:
            why = list(tally.reasons)[tally.failure[failed[0]]]
            self.first_failure = everything.at(failed[0]), why
        heights = np.nan_to_num(tally.columns[_goal(tally.columns)], nan=-np.inf)
        top = int(heights.argmax())
        if heights[top] > (-np.inf if self.summit is None else self.summit[0]):
            self.summit = heights[top], everything.at(top), tally.row(top)
        return heights[repeats.ravel()]

    def complaint(self, best: Optimum) -> str:
        """What has to be warned about, if anything."""
        sentences = []
        if self.first_failure is not None:
            sentences.append(
                f"{self.failed} of the {self.tried} points tried failed and were passed over. At "
                f"{where(self.first_failure[0])}: {self.first_failure[1]}"
            )
        if best.result.violations:
            names = ", ".join(best.result.violations)
            sentences.append(f"The second law is broken by {names} at the best point")
        if not self.settled:
            sentences.append("The search did not settle: narrow the bounds, or try another seed")
        return ". ".join(sentences)
