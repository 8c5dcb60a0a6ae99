"""`explore`: the best ways to wire some parts."""

import os
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from itertools import islice
from typing import Any

import numpy as np

from pvsystem._contract import Component
from pvsystem._contract.wiring import Wirable
from pvsystem._device.device import Device
from pvsystem._device.evolving import AMBIENT
from pvsystem._device.result import Result
from pvsystem._errors import InputError
from pvsystem._exploring.checkpoint import Checkpoint
from pvsystem._exploring.found import Designs
from pvsystem._exploring.growing import estimate, roughly, wirings
from pvsystem._exploring.judging import Judge
from pvsystem._exploring.kit import Kit, named
from pvsystem._exploring.ranges import Ranges
from pvsystem._exploring.searching import Search
from pvsystem._studies.options import check_executor, whole
from pvsystem._units import QuantityLike, magnitude, quantity

_MOST_WIRINGS, _MOST_WITH_VARY = 50_000, 5_000  # either takes some minutes on one core


def explore(
    source: Wirable,
    parts: Iterable[Component],
    vary: Mapping[str, Any] | None = None,
    require: Callable[[Result], Any] | None = None,
    *,
    ambient: QuantityLike = "300 K",
    budget: int | None = None,
    seed: int = 0,
    executor: Executor | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
) -> Designs:
    """Try the ways to wire any of some parts, by light, by heat and into circuits, and rank them.

    Wirings that differ only by a symmetry or by idle parts count once, as the simplest. Those
    that cannot be built, have no steady state or break the second law are counted by reason.

    Parameters
    ----------
    source
        A source, or a chain such as ``sun >> lens``. It is in every wiring, and the parts go to
        the ports that it leaves open.
    parts
        Components and loads. Each is used once at most, so list one twice to offer two.
    vary
        Bounds as for `optimize`, by the names of `Device.evolve`. Each wiring is judged at its
        own best values.
    require
        Takes the `Result` of one design, and says whether that is allowed. A design is not, if it
        lacks a part that this asks for; ``part in result`` tells.
    ambient
        The temperature of the surroundings.
    budget
        The most wirings to try. If there are more, a seeded search spends it on changes to the
        best so far.
    seed
        For that search and for `vary`. The same seed gives the same result.
    executor
        Any `concurrent.futures.Executor` to do the work. The result does not depend on it.
    checkpoint
        A file for the finished work. The same call, made again, goes on from there.

    Raises
    ------
    InputError
        If there is no `budget`, and over 50,000 wirings, or 5,000 with `vary`.

    Examples
    --------
    >>> found = pv.explore(pv.Sun("AM1.5G"), [pv.Cell("1.1 eV"), pv.Cell("1.7 eV")])
    >>> found[0].wiring
    'sun >> cell_2 >> cell_1'
    """
    check_executor(executor)
    seed, budget = whole("seed", seed, 0), None if budget is None else whole("budget", budget, 1)
    if require is not None and not callable(require):
        raise InputError(
            'require takes a function of a result: require=lambda r: r["cell"].temperature.m < 350'
        )
    if np.ndim(kelvin := magnitude(ambient, "K", "ambient", above=0)):
        raise InputError("ambient must be one temperature")
    ambient = quantity(kelvin, "K")
    chain, by_name = named(source, parts)
    Device(chain, ambient=ambient)  # a fault of the source would be one of every wiring
    ranges = Ranges.of({} if vary is None else vary, {AMBIENT: ambient, **by_name}, seed)
    variants = [ranges.values(point[:, None]) for point in ranges.survey.T]
    kit = Kit.of(chain, by_name, variants, ranges.bounds, interchangeable=require is None)

    most = budget or (_MOST_WITH_VARY if ranges.bounds else _MOST_WIRINGS)
    every = list(islice(wirings(kit), most + 1))
    total = None if len(every) <= most else max(estimate(kit), len(every))
    if total is not None and budget is None:
        raise InputError(
            f"these parts have {roughly(total)} wirings, too many to try them all: leave some "
            "out, or give budget=2000, say, for a seeded search of that many. A budget that covers "
            "them all makes the search exhaustive"
        )
    judge = Judge(kit, ranges, ambient, require, seed)
    search = Search(judge, executor, None if checkpoint is None else Checkpoint(checkpoint, judge))
    if total is None:
        search.include(every)
    else:
        search.breed(most)
    search.polish()
    return Designs(judge, search, total)
