"""`Designs` and `Design`: what `explore` returns."""

import os
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from pvsystem._contract import Component
from pvsystem._device.device import Device
from pvsystem._device.display import plots
from pvsystem._device.names import dotted
from pvsystem._device.result import Result
from pvsystem._exploring.growing import roughly
from pvsystem._exploring.judging import REASONS, Candidate, Judge
from pvsystem._exploring.searching import Group, Search
from pvsystem._files.saving import save
from pvsystem._light.display import Shown
from pvsystem._studies.failures import where
from pvsystem._studies.options import whole

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Design(Shown):
    """One wiring at its best parameters. Print it for its audit."""

    def __init__(self, judge: Judge, group: Group) -> None:
        self._judge, self._wiring = judge, group.simplest
        self._shares = np.array(group.verdict.shares)[:, None]
        self.efficiency = group.verdict.efficiency
        """That of its `result`."""

    @property
    def wiring(self) -> str:
        """The arguments of `Device` that make it, with each part's name as a variable."""
        return self._wiring.text(self._judge.kit)

    @property
    def parameters(self) -> dict[str, Any]:
        """The best values of those names in ``vary`` that it has, as `Device.evolve` takes them."""
        values = Candidate(self._judge, self._wiring).ranges.values(self._shares)
        return {dotted(steps): value for steps, value in values.items()}

    @cached_property
    def device(self) -> Device:
        """The device, with those parameters."""
        return Candidate(self._judge, self._wiring).device(self._shares)

    @cached_property
    def result(self) -> Result:
        """The device solved and audited."""
        return self.device.solve()

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write its device as a file, as `save` does."""
        save(self.device, path)

    def __str__(self) -> str:
        return "\n".join(filter(None, [self.wiring, where(self.parameters), str(self.result)]))

    def __repr__(self) -> str:
        return f"<Design: efficiency {self.efficiency:g}, {self.wiring}>"


class Designs(Sequence[Design], Shown):
    """What `explore` returns: a sequence of `Design`, best first. Print it for a table."""

    def __init__(self, judge: Judge, search: Search, total: float | None) -> None:
        self._judge, self._total, self._rejected = judge, total, search.rejected
        self._designs = [Design(judge, group) for group in search.ranked]
        self.exhaustive = total is None
        """Whether every wiring was tried."""
        self.tried = search.tried
        """The number of wirings tried: the designs, their `repeats`, and the `rejected`."""
        self.repeats = sum(len(group.members) - 1 for group in search.ranked)
        """The number that differ from a design only by a symmetry or by idle parts."""

    @property
    def parts(self) -> dict[str, Component]:
        """The parts, the source's too, by the names that they have in every design."""
        return {item.name: item.part for item in self._judge.kit.items}

    @property
    def rejected(self) -> Mapping[str, int]:
        """The number of wirings that are not ranked, by reason."""
        counts = Counter[str]()
        for group in self._rejected:
            counts[group.verdict.reason] += len(group.members)
        return {reason: counts[reason] for reason in REASONS if counts[reason]}

    @cached_property
    def failures(self) -> Mapping[str, str]:
        """Why each of those is not, by its wiring. Of wirings that are alike, the simplest."""
        return {
            wiring.text(self._judge.kit): ": ".join(filter(None, (verdict.reason, verdict.message)))
            for wiring, verdict, _ in self._rejected
        }

    def table(self, count: int = 10) -> str:
        """The best `count` designs as text, with what became of the other wirings."""
        if self._total is None:
            title = f"Exhaustive: all {self.tried:,} wirings tried"
        else:
            title = (
                f"Not exhaustive: {self.tried:,} of {roughly(self._total)} wirings tried, "
                f"with seed {self._judge.seed}"
            )
        lines = [f"{title}. Designs found: {len(self):,}.", ""]
        if shown := self[: whole("count", count, 1)]:
            lines.append("      efficiency    hottest  wiring")
        for rank, design in enumerate(shown):
            hottest = design.result._ledger.temperature.max()
            figures = f"{rank:>4}  {100 * design.efficiency:8.3f} %  {hottest:7.1f} K  "
            lines.append(figures + design.wiring)
            if design.parameters:
                lines.append(" " * len(figures) + f"at {where(design.parameters)}")
        others = {"repeats a design, but for a symmetry or idle parts": self.repeats}
        counts = [f"{n:>8,}  {why}" for why, n in {**others, **self.rejected}.items() if n]
        return "\n".join([*lines, *(["", "Not ranked:", *counts] if counts else [])]).rstrip()

    def plot(self, count: int = 3) -> "list[Axes]":
        """Draw the graphs of the best `count` designs, by `plot.designs`, and return the axes."""
        return plots().designs(self[: whole("count", count, 1)])

    @overload
    def __getitem__(self, rank: int) -> Design: ...
    @overload
    def __getitem__(self, rank: slice) -> list[Design]: ...
    def __getitem__(self, rank: int | slice) -> Design | list[Design]:
        try:
            return self._designs[rank]
        except IndexError:
            message = f"there is no design {rank} among {len(self)}; not ranked: {self.rejected}"
            raise IndexError(message) from None

    def __len__(self) -> int:
        return len(self._designs)

    def __repr__(self) -> str:
        return self.table()
