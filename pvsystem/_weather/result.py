"""`EnergyYield`: what a device makes of a weather, step by step and in all."""

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from pvsystem._audit.processes import ELECTRICAL, HEAT, LIGHT
from pvsystem._audit.scrutiny import Doubts
from pvsystem._bose import Array, Numbers
from pvsystem._contract import Component
from pvsystem._device.display import plots
from pvsystem._device.iv import ratio
from pvsystem._device.result import Result
from pvsystem._errors import InputError, SecondLawError
from pvsystem._light.display import Shown
from pvsystem._units import Floats, Quantity, QuantityLike, describe, quantity
from pvsystem._weather.extra import pd
from pvsystem._weather.steps import ENTROPY, INCIDENT, POWER, VIOLATION, Key, Steps
from pvsystem._weather.timeline import HOUR

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

_JOULES = 1000 * HOUR  # in a kWh


class ComponentYield:
    """One component's totals, or an assembly's."""

    def __init__(self, year: "EnergyYield", name: str) -> None:
        self.name = name
        """What the device calls it."""
        self._year, netlist = year, year._netlist
        self._parts = [netlist.names[index] for index in netlist.members[name]]

    @property
    def energy(self) -> Quantity:
        """The work that it delivers."""
        return quantity(self._sum(POWER), "kWh")

    @property
    def entropy_generation(self) -> Quantity:
        """The entropy that it generates."""
        return quantity(self._sum(ENTROPY), "kWh/K")

    @property
    def entropy_by_process(self) -> dict[str, Quantity]:
        """The same, by the processes of `ComponentResult.entropy_by_process`."""
        keys = (key for key in self._year._figures if key.owner in self._parts)
        own = (key.process for key in keys if key.process not in ("", ELECTRICAL, HEAT))
        return {
            process: quantity(self._sum(ENTROPY._replace(process=process)), "kWh/K")
            for process in (LIGHT, *own, ELECTRICAL, HEAT)
        }

    def __repr__(self) -> str:
        return f"<{self.name}: {describe(self.energy)}>"

    def _sum(self, key: Key) -> Numbers:
        return sum(self._year._total(key._replace(owner=part)) for part in self._parts)


class EnergyYield(Shown):
    """A device through a weather. Print it for the totals and the audit.

    ``year[component]`` or ``year["name"]`` is a `ComponentYield`, and iterating gives the names.
    If the device has array parameters, each total is an array of their shape.
    """

    def __init__(self, steps: Steps) -> None:
        self._steps, self._times = steps, steps.times
        self._netlist = steps.example._graph.netlist
        self._failed = np.array(sorted(steps.failures), int)

    @property
    def energy(self) -> Quantity:
        """The work delivered. Steps among the `failures` add nothing to it."""
        return quantity(self._total(POWER), "kWh")

    @property
    def incident(self) -> Quantity:
        """The light on the front of the plane, over the area of the device's `Sun`."""
        return quantity(self._total(INCIDENT), "kWh")

    @property
    def efficiency(self) -> Floats:
        """`energy` over `incident`."""
        return ratio(self.energy.m, self.incident.m)

    @property
    def entropy_generation(self) -> Quantity:
        """The entropy that all components generate."""
        return quantity(self._total(ENTROPY), "kWh/K")

    @property
    def failures(self) -> Any:
        """Why each step failed that did: a pandas Series by time."""
        reasons = [self._steps.failures[row] for row in self._failed.tolist()]
        return pd.Series(reasons, self._times.stamps[self._failed], str, "failure")

    @property
    def violations(self) -> dict[str, Any]:
        """For each component that destroys entropy, the times at which it does."""
        return {name: self._times.stamps[rows] for name, rows in self._violating_steps().items()}

    @cached_property
    def table(self) -> "DataFrame":
        """A pandas frame with a row for each step, in W, K, V, A and W/K.

        It has the device's figures, each component's as in ``"cell.temperature"``, and last the
        ``failure`` or the ``violation`` of a step, if it has one. With array parameters, each time
        has a row for each ``point``.
        """
        figures, steps = self._figures, self._steps
        columns = {
            "incident": figures[INCIDENT],
            "direct_share": ratio(steps.front.direct, steps.irradiance),
            "ambient": steps.ambient,
        }
        solved = {"efficiency": ratio(figures[POWER], figures[INCIDENT])}
        for key in sorted(figures, key=lambda key: bool(key.owner)):
            if not key.process and key != INCIDENT:
                solved[f"{key.owner}.{key.name}" if key.owner else key.name] = figures[key].copy()
        for values in solved.values():
            values[self._failed] = np.nan
        failure, violation = np.full((2, len(self._times)), "", object)
        failure[self._failed] = self.failures.to_numpy()
        for name, rows in self._violating_steps().items():
            violation[rows] = [
                f"{others}, {name}" if others else name for others in violation[rows]
            ]
        words = {"failure": failure, "violation": violation}
        return self._frame(columns | solved | words, self._times.stamps.rename("time"))

    @cached_property
    def monthly(self) -> "DataFrame":
        """A pandas frame of the sums in kWh and kWh/K, and the efficiency, for each month.

        Its index is the month's number, or a period if the weather runs on into a month that it
        has had. A typical year, which mixes its years, always has numbers.
        """
        periods = self._times.middle.tz_localize(None).to_period("M")
        runs_on = periods.is_monotonic_increasing and periods.nunique() > periods.month.nunique()
        month, labels = pd.factorize(periods if runs_on else periods.month)
        sums = {}
        for name, key in (("incident", INCIDENT), ("energy", POWER), (ENTROPY.name, ENTROPY)):
            sums[name] = np.zeros((len(labels), *self._steps.shape))
            np.add.at(sums[name], month, (self._figures[key].T * self._steps.seconds).T / _JOULES)
        sums["efficiency"] = ratio(sums["energy"], sums["incident"])
        return self._frame(sums, labels.rename("month"))

    def at(self, time: Any) -> Result:
        """One step on its own, by its time stamp or its number: a `Result`, with its device."""
        stamps = self._times.stamps
        try:
            if isinstance(time, int | np.integer):
                row = range(len(stamps))[time]
            else:
                stamp = pd.Timestamp(time)
                row = stamps.get_loc(stamp if stamp.tz else stamp.tz_localize(stamps.tz))
        except (LookupError, ValueError, TypeError):
            raise InputError(
                f"no step is at {time!r}: give its number, or a stamp from the index of .table, "
                f"such as '{stamps[self._steps.brightest]}'"
            ) from None
        return self._steps.solve(row)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw its months with `plot.monthly`, and return the axes."""
        return plots().monthly(self, ax=ax)

    def __getitem__(self, component: Component | str) -> ComponentYield:
        return ComponentYield(self, self._netlist.name_of(component))

    def __iter__(self) -> Iterator[str]:
        return iter(self._netlist.names)

    def _ipython_key_completions_(self) -> list[str]:
        return list(self._netlist.members)

    def __str__(self) -> str:
        title, rows = self._audit()
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        sides: Any = (str.ljust, str.ljust, str.rjust, str.rjust, str.rjust)
        lines = (
            "  ".join(side(*cell) for side, *cell in zip(sides, row, widths, strict=True)).rstrip()
            for row in rows
        )
        return "\n\n".join(filter(None, [title, "\n".join(lines), self._complaint()]))

    def __repr__(self) -> str:
        return f"<EnergyYield: {describe(self.energy)}, efficiency {describe(self.efficiency)}>"

    @property
    def _figures(self) -> dict[Key, Array]:
        """All figures. A study leaves the entropy until it is asked for."""
        if not self._steps.audited:
            self._steps.run(audit=True)
        return self._steps.figures

    @property
    def _best(self) -> tuple[Any, ...]:
        """The index of the point that is shown, if there are array parameters."""
        return np.unravel_index(np.argmax(self.efficiency), self._steps.shape)

    def _audit(self) -> tuple[str, list[tuple[str, ...]]]:
        """The title and the rows of the printed audit, the first two of which are headings."""

        def value(figure: Any) -> float:
            return float(np.asarray(getattr(figure, "m", figure))[self._best])

        total = value(self.entropy_generation)
        rows: list[tuple[str, ...]] = [
            ("component", "process", "work", "entropy gen.", "share"),
            ("", "", "kWh", "kWh/K", "%"),
        ]

        def cells(entropy: QuantityLike) -> tuple[str, str]:
            share = ratio(value(entropy), total)
            return (
                (f"{value(entropy):.5g}", f"{100 * share:.1f}") if abs(share) > 1e-9 else ("0", "0")
            )

        for part in map(self.__getitem__, self):
            rows.append(
                (part.name, "", f"{value(part.energy):.5g}", *cells(part.entropy_generation))
            )
            terms = {name: cells(term) for name, term in part.entropy_by_process.items()}
            rows += [("", name, "", *term) for name, term in terms.items() if term[0] != "0"]
        title = (
            f"Efficiency {100 * value(self.efficiency):.2f} %: {value(self.energy):.5g} kWh of "
            f"work from {value(self.incident):.5g} kWh on the plane, in {len(self._times)} steps "
            f"of {self._times.step / 60:g} min"
        )
        if best := tuple(map(int, self._best)):
            title += f"\n(the best of {np.size(self.efficiency)} points, at index {best})"
        return title, rows

    @cached_property
    def _violating(self) -> dict[str, Any]:
        """For each component that ever destroys entropy: whether it does, over (step, *shape)."""
        found: dict[str, Any] = {}
        for key, values in self._figures.items():
            if key.name == VIOLATION:
                found[key.owner] = found.get(key.owner, False) | (values != 0)
        return found

    def _violating_steps(self) -> dict[str, Any]:
        return {name: np.unique(broken.nonzero()[0]) for name, broken in self._violating.items()}

    def _complaint(self) -> str:
        """What went wrong and when, if anything did."""
        sentences = [
            f"The second law is broken by {name} {self._times.when(rows)}"
            for name, rows in self._violating_steps().items()
        ]
        if len(self._failed):
            light = self._figures[INCIDENT]
            share = ratio(light[self._failed].sum(), light.sum())
            sentences.append(
                f"No work is counted for {100 * share:.2g} % of the light, since the device failed "
                f"{self._times.when(self._failed)}: {self.failures.iloc[0]}"
            )
        return ". ".join(sentences)

    def _doubts(self) -> Doubts:
        return self._steps.doubts

    def _second_law_error(self) -> SecondLawError:
        return SecondLawError(
            f"{self._complaint()}. To look into it all the same, say strict=False"
        )

    def _total(self, key: Key) -> Numbers:
        """A figure's sum over time, in kWh where it is in W."""
        figures = self._figures if key.name == ENTROPY.name else self._steps.figures
        if key not in figures:
            return np.zeros(self._steps.shape)[()]
        total = np.tensordot(self._steps.seconds, figures[key], 1) / _JOULES
        return total if total.ndim else float(total)

    def _frame(self, columns: dict[str, Array], index: Any) -> Any:
        points = int(np.prod(self._steps.shape))
        rows = {
            name: np.broadcast_to(values.reshape(len(index), -1), (len(index), points)).ravel()
            for name, values in columns.items()
        }
        if self._steps.shape:
            index = pd.MultiIndex.from_product([index, range(points)], names=[index.name, "point"])
        return pd.DataFrame(rows, index)
