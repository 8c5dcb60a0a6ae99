"""The course of a search: which wirings are tried, and which of them count as one."""

from collections.abc import Iterable, Iterator
from concurrent.futures import Executor
from contextlib import closing
from functools import partial
from itertools import chain, islice
from random import Random
from typing import Any, NamedTuple

from pvsystem._exploring.checkpoint import Checkpoint, Verdicts
from pvsystem._exploring.growing import wirings
from pvsystem._exploring.judging import CLIMB, POLISH, SURVEY, TRACE, Judge, Verdict
from pvsystem._exploring.rewiring import mutated, simpler
from pvsystem._exploring.wiring import Wiring
from pvsystem._studies.progress import Progress
from pvsystem._studies.running import completed

_TASK = {TRACE: 64, SURVEY: 8, CLIMB: 1, POLISH: 1}  # wirings: a tenth of a second's work or more
_SAME, _SAME_OPTIMUM = 1e-9, 1e-6  # how well the solver, and the optimiser, know an efficiency
_POLISHED = 10  # the leaders that get the search of `optimize`
_GENERATION = 40
_PARENTS = 8  # the mean rank of the designs that a generation comes from
_PATIENCE = 50  # random changes for each new wiring wanted, before the search widens


class Group(NamedTuple):
    """Wirings that count as one."""

    simplest: Wiring
    verdict: Verdict
    members: list[Wiring]


class Search:
    """The verdicts so far, and the means to reach more."""

    def __init__(self, judge: Judge, executor: Executor | None, store: Checkpoint | None) -> None:
        self._judge, self._executor, self._store = judge, executor, store
        self._verdicts: Verdicts = {} if store is None else store.load()
        self._varies = bool(judge.ranges.bounds)
        self._tried: dict[Wiring, Any] = {}
        """Each with its intricacy."""
        self.ranked: list[Group] = []
        self.rejected: list[Group] = []

    @property
    def tried(self) -> int:
        """The number of wirings that have been judged."""
        return len(self._tried)

    def include(self, new: Iterable[Wiring], shown: bool = True) -> None:
        """Judge more wirings. At each stage, only the simplest of those that are alike goes on."""
        self._tried |= {wiring: wiring.intricacy(self._judge.kit) for wiring in new}
        groups = [
            Group(w, Verdict(), [w]) for w in sorted(self._tried, key=self._tried.__getitem__)
        ]
        self.rejected = []
        for stage in (TRACE, SURVEY, CLIMB) if self._varies else (TRACE, SURVEY):
            self._reach(stage, [group.simplest for group in groups], shown)
            alike: dict[Any, Group] = {}
            for wiring, _, members in groups:
                verdict = self._verdicts[stage, wiring]
                if verdict.reason:
                    self.rejected.append(Group(wiring, verdict, members))
                else:
                    group = alike.setdefault(verdict.likeness or wiring, Group(wiring, verdict, []))
                    group.members.extend(members)
            groups = list(alike.values())
        self.ranked = self._merged(groups)

    def breed(self, budget: int) -> None:
        """Try up to `budget` wirings: the smallest, and then changes to the best so far."""
        kit, random = self._judge.kit, Random(self._judge.seed)
        by_size = chain.from_iterable(wirings(kit, most) for most in range(len(kit.items) + 1))
        with Progress("explore", budget) as progress:
            while (wanted := min(_GENERATION, budget - self.tried)) > 0:
                # A quarter of each generation goes on through all wirings, from the smallest.
                plain = self._untried(by_size, wanted // 4 if self.ranked else wanted)
                leaders = (group.simplest for group in self.ranked[:_PARENTS])
                pruned = chain.from_iterable(simpler(kit, wiring) for wiring in leaders)
                changed = islice(self._changed(random), _PATIENCE * wanted)
                if not (new := self._untried(chain(plain, pruned, changed, by_size), wanted)):
                    return
                self.include(new, shown=False)
                progress.advance(len(new))

    def polish(self) -> None:
        """Give the leaders the thorough search."""
        done: set[Wiring] = set()
        while self._varies and (
            due := [g.simplest for g in self.ranked[:_POLISHED] if g.simplest not in done]
        ):
            self._reach(POLISH, due, shown=True)
            done.update(due)
            for place, group in enumerate(self.ranked[:_POLISHED]):
                verdict = self._verdicts[POLISH, group.simplest]
                if verdict.efficiency > group.verdict.efficiency:
                    self.ranked[place] = group._replace(verdict=verdict)
            self.ranked = self._merged(self.ranked)

    def _untried(self, coming: Iterable[Wiring | None], most: int) -> list[Wiring]:
        """Up to `most` different new wirings. No more is drawn from `coming` than that takes."""
        found: dict[Wiring, None] = {}
        fresh = (wiring for wiring in coming if wiring and wiring not in self._tried)
        while len(found) < most and (wiring := next(fresh, None)):
            found[wiring] = None
        return list(found)

    def _changed(self, random: Random) -> Iterator[Wiring | None]:
        while self.ranked:
            rank = int(random.expovariate(1 / _PARENTS)) % len(self.ranked)
            yield mutated(self._judge.kit, self.ranked[rank].simplest, random)

    def _merged(self, groups: list[Group]) -> list[Group]:
        """Best first. Those of one efficiency differ by a symmetry or an idle part, and are one."""
        nearly = 1 - (_SAME_OPTIMUM if self._varies else _SAME)
        runs: list[list[Group]] = []
        for group in sorted(groups, key=lambda group: -group.verdict.efficiency):
            if runs and group.verdict.efficiency >= nearly * runs[-1][0].verdict.efficiency:
                runs[-1].append(group)
            else:
                runs.append([group])
        return [
            min(run, key=lambda group: self._tried[group.simplest])._replace(
                members=[wiring for group in run for wiring in group.members]
            )
            for run in runs
        ]

    def _reach(self, stage: str, wanted: list[Wiring], shown: bool) -> None:
        """Reach the verdicts of one stage that are not known yet."""
        due = [wiring for wiring in wanted if (stage, wiring) not in self._verdicts]
        size = _TASK[stage]
        tasks = (due[start : start + size] for start in range(0, len(due), size))
        work = partial(self._judge.verdicts, stage)
        coming = completed(work, lambda: next(tasks, None), self._executor)
        progress = Progress(f"explore: {stage}", len(wanted), len(wanted) - len(due))
        with closing(coming), progress:
            for task, verdicts in coming:
                for wiring, verdict in zip(task, verdicts, strict=True):
                    self._verdicts[stage, wiring] = verdict
                    if self._store is not None:
                        self._store.save(stage, wiring, verdict)
                    if shown:
                        progress.advance(1)
