"""A batch of points of a study, and the ways of cutting it up."""

from collections.abc import Mapping
from typing import Any, NamedTuple, TypeAlias

import attrs
import numpy as np
from numpy.typing import NDArray

from pvsystem._studies.watching import Watch
from pvsystem._units import with_unit

Indices: TypeAlias = NDArray[np.intp]


@attrs.frozen(eq=False)
class Column:
    """Numbers, whole or not, in no unit or in one of any pint registry, which they keep."""

    numbers: NDArray[Any]
    unit: Any = None

    def __len__(self) -> int:
        return len(self.numbers)

    def __getitem__(self, place: Any) -> Any:
        """One value, made of a plain int or float."""
        return self._dressed(self.numbers[place].item())

    def take(self, places: Any) -> "Column":
        """The values at several places."""
        return Column(self.numbers[places], self.unit)

    def array(self, watch: Watch | None = None) -> Any:
        """All values as a new array, so that `build` may change it in place."""
        numbers = self.numbers.copy()
        return self._dressed(numbers if watch is None else watch.follow(numbers))

    def _dressed(self, numbers: Any) -> Any:
        return numbers if self.unit is None else with_unit(numbers, self.unit)


class Piece(NamedTuple):
    """A part of a batch, described without the users' objects that the batch may hold."""

    places: Indices
    constant: tuple[str, ...] = ()
    """The parameters that have one value throughout it, and are no longer to be arrays."""
    singly: bool = False


@attrs.frozen(eq=False)
class Batch:
    """Points that are to be built in one call, unless they are marked `singly`."""

    points: Indices
    """Their numbers in the study."""
    fixed: Mapping[str, Any]
    varying: Mapping[str, Column]
    singly: bool = False

    def __len__(self) -> int:
        return len(self.points)

    def arrays(self, watch: Watch | None = None) -> dict[str, Any]:
        """The arguments of `build` for all points at once."""
        return {**self.fixed, **{name: c.array(watch) for name, c in self.varying.items()}}

    def at(self, place: int) -> dict[str, Any]:
        """The arguments of `build` for one point."""
        return {**self.fixed, **{name: column[place] for name, column in self.varying.items()}}

    def cut(self, piece: Piece) -> "Batch":
        """A part of it."""
        varying = {name: column.take(piece.places) for name, column in self.varying.items()}
        fixed = {**self.fixed, **{name: varying.pop(name)[0] for name in piece.constant}}
        return Batch(self.points[piece.places], fixed, varying, piece.singly)

    @property
    def inner(self) -> int:
        """A place that is special in no way, not even as the middle."""
        return len(self) * 5 // 13

    def extremes(self) -> list[int]:
        """Where each parameter is least and greatest, and a point in between."""
        last = len(self) - 1
        lows = (int(column.numbers.argmin()) for column in self.varying.values())
        highs = (last - int(column.numbers[::-1].argmax()) for column in self.varying.values())
        return sorted({*lows, *highs, self.inner})
