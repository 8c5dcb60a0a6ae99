"""Working through batches, here or on an executor."""

from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Executor, Future
from contextlib import closing
from functools import partial
from queue import SimpleQueue
from typing import TypeVar

from pvsystem._studies.batch import Batch
from pvsystem._studies.job import Job, Outcome
from pvsystem._studies.parcel import Parcel

Task = TypeVar("Task")
Done = TypeVar("Done")

_IN_FLIGHT = 512  # keeps a cluster busy, and bounds the memory of what waits


def outcomes(
    job: Job,
    batches: Iterable[Batch],
    executor: Executor | None,
    wanted: Callable[[Batch], Batch | None] = lambda batch: batch,
) -> Generator[Outcome, None, None]:
    """The outcomes of all `batches`, as they come. Closing this cancels the rest.

    `wanted` gives what is still to be done of a batch, or of a piece of one.
    """
    waiting = [iter(batches)]

    def take() -> Batch | None:
        while waiting:
            if (batch := next(waiting[-1], None)) is None:
                waiting.pop()
            elif (batch := wanted(batch)) is not None:
                return batch
        return None

    with closing(completed(job.attempt, take, executor)) as attempts:
        for batch, attempt in attempts:
            if attempt.pieces:
                waiting.append(map(batch.cut, attempt.pieces))
            yield from attempt.outcomes


def completed(
    work: Callable[[Task], Done], take: Callable[[], Task | None], executor: Executor | None
) -> Generator[tuple[Task, Done], None, None]:
    """Each task with what `work` makes of it, as they come. Closing this cancels the rest.

    `take` gives the next task, or None if there is none for now.
    """
    if executor is None:
        while (task := take()) is not None:
            yield task, work(task)
        return
    running: dict[Future[Done], Task] = {}
    finished: SimpleQueue[Future[Done]] = SimpleQueue()
    try:
        while True:
            # What has finished goes first: an executor may do the work within `submit`.
            while finished.empty() and len(running) < _IN_FLIGHT and (task := take()) is not None:
                future = executor.submit(Parcel.run, Parcel(partial(work, task)))
                running[future] = task
                future.add_done_callback(finished.put)
            if not running:
                return
            future = finished.get()
            yield running.pop(future), future.result()
    finally:
        for future in running:
            future.cancel()
