"""`Sweep`: the results on a grid."""

import os
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from pvsystem._contract import Array, Component, Spectrum
from pvsystem._errors import InputError, UnknownNameError, choices
from pvsystem._light.display import Shown
from pvsystem._studies import export
from pvsystem._studies.axes import Lattice
from pvsystem._studies.batch import Column
from pvsystem._studies.failures import where
from pvsystem._studies.figures import (
    EFFICIENCY,
    ENERGY,
    ENTROPY,
    INPUT_POWER,
    POWER,
    PROCESS,
    Key,
    is_process,
)
from pvsystem._studies.optimum import Optimum
from pvsystem._studies.tally import Tally
from pvsystem._units import Quantity, quantity

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr


class Sweep(Shown):
    """What `sweep` returns. Every figure is a read-only array with one dimension for each axis.

    ``sweep["cell"]`` has a component's ``temperature``, ``power`` and ``heat``, a cell's
    ``voltage`` and ``current``, and after ``audit=True`` its ``entropy_generation`` and
    ``entropy_by_process``. Iterating gives the components' names. A figure that some points lack,
    because they failed or have no such component, is a masked array. A circuit that is more than
    a string of cells has its terminals under ``"circuit 1"`` and so on, by its place in
    `Result.circuits`.
    """

    def __init__(self, lattice: Lattice, tally: Tally, best: Optimum) -> None:
        self.best = best
        """The most efficient point that did not fail, audited."""
        self.violations = list(tally.violations())
        """The names of the components that break the second law at any audited point."""
        self._lattice, self._columns = lattice, tally.in_order()
        self._processes = {k: self._columns.pop(k) for k in list(self._columns) if is_process(k)}
        self._failure, self._reasons = tally.failure, list(tally.reasons)
        self._violating = np.zeros(lattice.size, bool)
        for points in tally.violations().values():
            self._violating[points] = True

    @property
    def axes(self) -> dict[str, Any]:
        """The values on each axis, in order: a quantity, an array or a list."""
        return {
            axis.name: axis.values.array() if isinstance(axis.values, Column) else list(axis.values)
            for axis in self._lattice.axes
        }

    @property
    def shape(self) -> tuple[int, ...]:
        """The length of each axis."""
        return self._lattice.shape

    @property
    def efficiency(self) -> Array:
        """`power` over `input_power`."""
        return self._figure(EFFICIENCY)

    @property
    def power(self) -> Quantity:
        """The work that all cells and engines deliver."""
        return self._figure(POWER)

    @property
    def energy(self) -> Quantity:
        """The work that they deliver in all the steps of a ``weather``."""
        if ENERGY not in self._columns:
            raise AttributeError("only a sweep in a weather has an energy: see .power")
        return self._figure(ENERGY)

    @property
    def input_power(self) -> Quantity:
        """The power that the efficiency is counted on."""
        return self._figure(INPUT_POWER)

    @property
    def entropy_generation(self) -> Quantity:
        """The entropy that all components generate. It needs ``audit=True``."""
        return self._figure(ENTROPY)

    @property
    def records(self) -> Mapping[str, Any]:
        """The figures asked for with ``record=``, by name."""
        own = (EFFICIENCY, POWER, INPUT_POWER, ENTROPY, ENERGY)
        return {k.name: self._figure(k) for k in self._columns if not k.owner and k not in own}

    @property
    def failed(self) -> Array:
        """True at the points that failed."""
        return (self._failure > 0).reshape(self.shape)

    @cached_property
    def failures(self) -> Mapping[tuple[int, ...], str]:
        """Why each failed point did, by its index."""
        indices = map(tuple, np.argwhere(self.failed).tolist())
        numbers = self._failure[self._failure > 0].tolist()
        return {index: self._reasons[n] for index, n in zip(indices, numbers, strict=True)}

    def to_csv(self, path: str | os.PathLike[str]) -> None:
        """Write one row for each point, in UTF-8, with units in the header.

        The file is replaced in one step, so a failure leaves what was there.
        """
        export.write_csv(self._sheet(), path)

    def to_pandas(self) -> "pd.DataFrame":
        """A DataFrame with the rows and columns of `to_csv`. A missing figure is NaN."""
        return export.data_frame(self._sheet())

    def to_xarray(self) -> "xr.Dataset":
        """A Dataset over the axes, with a ``units`` attribute wherever there is a unit."""
        return export.dataset(self._sheet())

    def __getitem__(self, name: Component | Spectrum | str) -> "SweptComponent":
        if not isinstance(name, str):  # an object that `build` uses at every point
            name = self.best.result._netlist.name_of(name)
        if name not in list(self):
            raise UnknownNameError(f"no component is called {name!r}; {choices(name, self)}")
        return SweptComponent(self, name)

    def __iter__(self) -> Iterator[str]:
        return iter({key.owner: None for key in self._columns if key.owner})

    def _ipython_key_completions_(self) -> list[str]:
        return list(self)

    def __repr__(self) -> str:
        axes = " × ".join(f"{len(axis)} {axis.name}" for axis in self._lattice.axes)
        failed = f", {count} failed" if (count := np.count_nonzero(self._failure)) else ""
        best = f"{self.best.result.efficiency:g} at {where(self.best.parameters)}"
        return f"<Sweep: {axes}{failed}; best efficiency {best}>"

    def _figure(self, key: Key) -> Any:
        if key not in self._columns:
            raise InputError(
                "the entropy of every point needs pv.sweep(..., audit=True); that of the best one "
                "is in .best.result"
            )
        return self._shown(self._columns[key], key.unit)

    def _by_process(self, owner: str) -> dict[str, Quantity]:
        self._figure(ENTROPY)  # which says so if there was no audit
        own = {key: column for key, column in self._processes.items() if key.owner == owner}
        if not own:
            raise InputError("this sweep's checkpoint is older than entropy by process: start anew")
        # Where the others are known, a process that is missing is one that the point does not have.
        known = ~np.isnan(list(own.values())).all(axis=0)
        return {
            key.name.removeprefix(PROCESS): self._shown(
                np.where(known, np.nan_to_num(column), np.nan), key.unit
            )
            for key, column in own.items()
        }

    def _shown(self, column: Any, unit: str) -> Any:
        values = column.reshape(self.shape)
        values.flags.writeable = False
        if (missing := np.isnan(values)).any():
            values = np.ma.MaskedArray(values, missing, fill_value=np.nan)
        return quantity(values, unit) if unit else values

    def _sheet(self) -> export.Sheet:
        return export.Sheet(self._lattice, self._columns, self._failure, self._reasons)

    def _complaint(self, strict: bool) -> str:
        """What has to be warned about, if anything."""
        sentences = []
        if count := np.count_nonzero(self._failure):
            first = int((self._failure > 0).argmax())
            sentences.append(
                f"{count} of {self._lattice.size} points failed and are masked; see .failures. At "
                f"{where(self._lattice.parameters(first))}: {self._reasons[self._failure[first]]}"
            )
        if self.violations:
            sentences.append(
                f"The second law is broken by {', '.join(self.violations)} at "
                f"{self._violating.sum()} of the audited points"
                + (", whose figures strict=False would keep" if strict else "")
            )
            if ENTROPY not in self._columns:
                sentences.append("Only the best points were audited: audit=True checks them all")
        return ". ".join(sentences)


class SweptComponent(Shown):
    """One component's figures at all points of a sweep, as attributes."""

    temperature: Quantity
    power: Quantity
    heat: Quantity
    voltage: Quantity
    current: Quantity
    entropy_generation: Quantity

    def __init__(self, sweep: Sweep, name: str) -> None:
        self._sweep, self._name = sweep, name
        self._keys = {key.name: key for key in sweep._columns if key.owner == name}

    @property
    def entropy_by_process(self) -> dict[str, Quantity]:
        """As for a single result. It needs ``audit=True``, and is not exported."""
        return self._sweep._by_process(self._name)

    if not TYPE_CHECKING:  # which would accept any misspelt name

        def __getattr__(self, figure: str) -> Quantity:
            if figure.startswith("_"):
                raise AttributeError(figure)
            if figure not in self._keys and figure != ENTROPY.name:
                raise AttributeError(
                    f"the sweep has no {figure!r} of {self._name}; {choices(figure, self._keys)}. "
                    "For more, pass "
                    f"record={{{figure!r}: lambda result: result[{self._name!r}].{figure}}}"
                )
            return self._sweep._figure(self._keys.get(figure, ENTROPY))

    def __dir__(self) -> list[str]:
        return list(self._keys)

    def __repr__(self) -> str:
        return f"<{self._name} in a sweep: {', '.join(self._keys)}>"
