"""`sweep`: a device at every point of a grid."""

import math
import os
import warnings
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from contextlib import closing
from typing import Any

import attrs
import numpy as np

from pvsystem._audit.scrutiny import voice
from pvsystem._device.device import Device
from pvsystem._errors import InputError, SecondLawError, StudyWarning
from pvsystem._studies.axes import Axis, Lattice, is_single, listed
from pvsystem._studies.batch import Batch, Piece
from pvsystem._studies.checkpoint import Checkpoint
from pvsystem._studies.evolving import as_build
from pvsystem._studies.failures import (
    raise_for_all,
    raise_if_broken,
    raise_unless_arrays_are_to_blame,
    spread,
)
from pvsystem._studies.figures import (
    ENERGY,
    OWN,
    VIOLATION,
    Records,
    agree,
)
from pvsystem._studies.job import CURRENT, VOLTAGE, Job, Outcome, reason
from pvsystem._studies.optimum import Optimum
from pvsystem._studies.options import (
    check_build,
    check_executor,
    flag,
    take_vectorized,
    take_weather,
    takes_current,
)
from pvsystem._studies.progress import Progress
from pvsystem._studies.running import outcomes
from pvsystem._studies.sweep_result import Sweep
from pvsystem._studies.tally import Tally, require_room
from pvsystem._units import QuantityLike, magnitude

_BATCH = 4096
_AUDITED_BATCH = 1024  # fewer, since the estimate of memory leaves out the entropy
_MEMORY_LIMIT = "4 GB"


def sweep(
    build: Callable[..., Device] | Device,
    executor: Executor | None = None,
    *,
    audit: bool = False,
    strict: bool = True,
    record: Records | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    memory_limit: QuantityLike = _MEMORY_LIMIT,
    **axes: Any,
) -> Sweep:
    """Solve a device at every combination of some parameters.

    Parameters
    ----------
    build
        Takes the parameters by name and returns a `Device`. It must take single values, and is
        given arrays too, as `vectorized` says. Or a `Device`, whose parameters go by the names of
        `Device.evolve`.
    executor
        Any `concurrent.futures.Executor` to do the work. The results do not depend on it.
    audit
        Whether to find the entropy generation at every point, and not only at the best.
    strict
        Whether an audited point that breaks the second law counts as failed. If not, it keeps
        its figures. It is warned about either way.
    record
        Further figures to keep, as ``{"name": lambda result: ...}``. See `Sweep.records`.
    checkpoint
        A file for the finished points. The same call, made again, goes on from there.
    memory_limit
        The most that the results may take. A larger sweep is refused.
    vectorized : bool, optional
        True if `build` takes flat arrays and treats each entry on its own; False to give it single
        values only. By default it gets arrays, and single values where those prove to differ. If
        `build` has an argument of this name, it is an axis like any other.
    vary : mapping, optional
        For a device, the axes by their dotted names: ``vary={"cell.bandgap": gaps}``.
    weather : Weather, optional
        Solve each point at every step of it, as `energy_yield` does; `Weather.on` sets the mount.
        A result is then an `EnergyYield`, and powers are means. If `build` has an argument
        ``hours``, that gets the steps' `Hours`.
    **axes
        The values of each parameter: a quantity, an array, or a list of anything. ``voltage``
        goes to `Device.solve` instead of `build`, and is an axis only if it has several values.
        So does ``current``, unless `build` takes an argument of that name, or ``**keywords``.

    Warns
    -----
    StudyWarning
        If points fail or break the second law. If all points fail, the error is raised.
    """
    build = as_build(build, executor, axes)
    check_build(
        build,
        "sweep",
        executor=executor is not None,
        audit=audit is not False,
        strict=strict is not True,
        record=record is not None,
        checkpoint=checkpoint is not None,
        memory_limit=memory_limit is not _MEMORY_LIMIT,
        voltage=VOLTAGE in axes,
    )
    check_executor(executor)
    audit, strict = flag("audit", audit), flag("strict", strict)
    vectorized, weather = take_vectorized(build, axes), take_weather(axes)
    voltage = axes.pop(VOLTAGE, None) if is_single(axes.get(VOLTAGE)) else None
    sets_current = CURRENT in axes and not takes_current(build)
    current = axes.pop(CURRENT) if sets_current and is_single(axes[CURRENT]) else None
    if not axes:
        raise InputError('sweep needs an axis, as in pv.sweep(build, gap=["1.1 eV", "1.4 eV"])')
    if not is_single(memory_limit):
        raise InputError('memory_limit must be one size, such as "8 GB"')
    limit = 1e9 * float(magnitude(memory_limit, "GB", "memory_limit", above=0))
    axes = {name: listed(name, given) for name, given in axes.items()}
    require_room(math.prod(map(len, axes.values())), limit)
    lattice = Lattice([Axis.of(name, given) for name, given in axes.items()])
    records = _checked_records({} if record is None else record, weather is not None)
    job = Job(build, voltage, audit, records, vectorized, sets_current, current)
    if weather is not None:
        job = weather._job(job)
    store = None if checkpoint is None else Checkpoint(checkpoint, job, lattice)
    run = _Run(job, lattice, executor, strict, limit, store)
    result = run.finish()
    voice({**run.tally.doubts, **result.best.result._doubts()})
    if complaint := result._complaint(strict):
        warnings.warn(complaint, StudyWarning, stacklevel=2)
    return result


def _checked_records(record: Any, in_weather: bool) -> Records:
    if not isinstance(record, Mapping) or not all(
        isinstance(name, str) and callable(function) for name, function in record.items()
    ):
        raise InputError(
            'record maps names to functions of a result: record={"light": lambda result: '
            'result["cell"].light_in}'
        )
    for name in (*OWN, "failure", *[ENERGY.name] * in_weather):
        if name in record:
            raise InputError(f"a sweep has its own {name!r}: give that record another name")
    return dict(record)


class _Run:
    """A sweep under way."""

    def __init__(
        self,
        job: Job,
        lattice: Lattice,
        executor: Executor | None,
        strict: bool,
        limit: float,
        checkpoint: Checkpoint | None,
    ) -> None:
        self.job, self.lattice, self.executor = job, lattice, executor
        self.strict, self.limit, self.checkpoint = strict, limit, checkpoint
        self.tally = Tally(lattice.size, limit)
        self.singly = job.vectorized is False
        self.stored: Any = None
        """Which points came from the checkpoint."""
        if checkpoint is not None:
            checkpoint.load(self.tally, self.singly)
            self.singly, self.stored = checkpoint.singly, ~np.isnan(self.tally.efficiency)

    def finish(self) -> Sweep:
        """Solve what is left, and audit the best point."""
        self._solve_all()
        while (best := self._best()) is None:
            # Arrays gave other numbers than single values do, in a way that no parameter shows.
            if self.checkpoint is not None:
                self.checkpoint.start_over_singly()
            self.tally, self.singly, self.stored = Tally(self.lattice.size, self.limit), True, None
            self._solve_all()
        return Sweep(self.lattice, self.tally, best)

    def _solve_all(self) -> None:
        lattice, tally = self.lattice, self.tally
        batches = lattice.batches(_AUDITED_BATCH if self.job.audit else _BATCH)
        done = 0 if self.stored is None else int(self.stored.sum())
        coming = outcomes(self.job, batches, self.executor, self._wanted)
        with closing(coming), Progress("sweep", lattice.size, done) as progress:
            for count, outcome in enumerate(coming, start=done):
                if count == 0 and outcome.failure is not None:
                    raise_if_broken(self.job, map(lattice.parameters, spread(lattice.size)))
                tally.enter(outcome)
                if self.checkpoint is not None:
                    self.checkpoint.save(outcome)
                progress.advance(len(outcome.points))
        if tally.failure.all():
            raise_for_all(self.job, lattice.parameters(0), list(tally.reasons)[tally.failure[0]])

    def _wanted(self, batch: Batch) -> Batch | None:
        if self.singly:
            batch = attrs.evolve(batch, singly=True)
        if self.stored is None:
            return batch
        missing = np.flatnonzero(~self.stored[batch.points])
        if not missing.size:
            return None
        # A batch that is partly done stays whole, so that it falls into the same pieces again.
        return batch.cut(Piece(missing, singly=True)) if batch.singly else batch

    def _best(self) -> Optimum | None:
        """The best point that passes its audit; None if arrays gave it the wrong figures."""
        tally, job = self.tally, self.job
        unaudited = 16
        while True:
            if self.strict:
                self._strike_violations()
            point = int(np.fmax(tally.efficiency, -np.inf).argmax())  # nanargmax is slow
            parameters = self.lattice.parameters(point)
            try:
                result = job.solve(parameters)
                agreed, error = agree(tally.row(point), job.figures(result)), None
            except Exception as caught:
                agreed, error = False, caught
            if not agreed:
                if self.checkpoint is not None and self.stored is not None and self.stored[point]:
                    self.checkpoint.refuse_build(point, error)
                raise_unless_arrays_are_to_blame(job, parameters, self.singly, error)
                return None
            broken = job.violations(result)
            tally.enter(Outcome(np.array([point]), broken))
            if not (broken and self.strict):
                return Optimum(parameters, result)
            self._audit_the_best(unaudited)
            unaudited *= 2

    def _audit_the_best(self, count: int) -> None:
        efficiency = self.tally.efficiency
        points = np.argsort(-efficiency, kind="stable")[:count]  # NaN sorts last
        batches: Iterable[Batch] = self.lattice.batches_of(points[~np.isnan(efficiency[points])])
        batches = (attrs.evolve(batch, singly=self.singly) for batch in batches)
        auditing = attrs.evolve(self.job, audit=True, records={})
        for outcome in outcomes(auditing, batches, self.executor):
            found = {key: v for key, v in outcome.figures.items() if key.name == VIOLATION}
            self.tally.enter(outcome._replace(figures=found))

    def _strike_violations(self) -> None:
        tally = self.tally
        for name, points in tally.violations().items():
            error = SecondLawError(f"{name} destroys entropy, against the second law")
            tally.enter(Outcome(points[tally.failure[points] == 0], {}, reason(error)))
            if tally.failure.all():
                raise SecondLawError(
                    f"{error}, and no point of the sweep is left that keeps it. To look into the "
                    "results all the same, sweep with strict=False"
                )
