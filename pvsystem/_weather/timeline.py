"""The steps of a series in time: how long they are, where they lie, and which are absent."""

from typing import Any

import attrs
import numpy as np

from pvsystem._errors import InputError, choices
from pvsystem._units import QuantityLike, single
from pvsystem._weather.extra import pd

STAMPS = {"start": 0.5, "middle": 0.0, "end": -0.5}
"""By where a stamp lies in its step: how many steps later the middle is."""

HOUR, DAY = 3600.0, 86400.0
_LONGEST_STEP = 3 * HOUR  # over more, one position of the sun stands for nothing
_ANOTHER_YEAR = 300 * DAY


@attrs.frozen(eq=False)
class Timeline:
    """Steps of one length, in the order of their rows. Typical years mix their years."""

    stamps: Any
    step: float
    """In seconds."""
    shift: float
    """From a stamp to the middle of its step, in seconds."""
    lines: Any
    """Each row's line in its file, or 0. An absent row has minus the line before it."""

    @classmethod
    def of(
        cls, index: Any, stamps: str, step: QuantityLike | None, lines: Any = None
    ) -> "Timeline":
        """The rows of a frame. Their `step` is by default the commonest."""
        if not isinstance(stamps, str) or stamps not in STAMPS:
            raise InputError(f"stamps cannot be {stamps!r}; {choices(stamps, STAMPS)}")
        if not isinstance(index, pd.DatetimeIndex) or index.hasnans or not len(index):
            raise InputError("the rows need a DatetimeIndex, with a time for each of one or more")
        if step is not None:
            seconds = single(step, "s", "step", above=0)
        else:
            apart = _seconds(index)
            lengths, counts = np.unique(apart[apart > 0], return_counts=True)
            if not len(lengths) or (seconds := lengths[counts.argmax()]) > _LONGEST_STEP:
                raise InputError(
                    "the rows are not 3 hours apart or less: say how long each stands for, as in "
                    'step="1 h"'
                )
        numbers = np.zeros(len(index), int) if lines is None else np.asarray(lines)
        return cls(index, float(seconds), STAMPS[stamps] * seconds, numbers)

    def __len__(self) -> int:
        return len(self.stamps)

    def __getitem__(self, rows: Any) -> "Timeline":
        return attrs.evolve(self, stamps=self.stamps[rows], lines=self.lines[rows])

    @property
    def middle(self) -> Any:
        """The instant that stands for each step."""
        return self.stamps + pd.Timedelta(seconds=round(self.shift))

    def where(self, row: Any) -> str:
        """Words that locate a row."""
        time = f"{self.stamps[row]:%Y-%m-%d %H:%M}"
        if (line := self.lines[row]) < 0:
            return f"{time} (after line {-line})"
        return f"line {line} ({time})" if line else time

    def when(self, rows: Any) -> str:
        """Words that count some rows, and locate the first."""
        first = self.where(rows[0])
        return f"at {first}" if len(rows) == 1 else f"in {len(rows)} steps, first at {first}"

    def absent(self) -> Any:
        """How many steps are missing after each row but the last."""
        skipped = _seconds(self.stamps) - self.step
        before, after = self.middle[:-1], self.middle[1:]
        season = (after.day_of_year - before.day_of_year + 2) % 365 <= 4
        leap_day = (skipped == DAY) & before.is_leap_year & np.isin(after.day_of_year, (60, 61))
        skipped[(skipped % DAY == 0) & season & (leap_day | (abs(skipped) > _ANOTHER_YEAR))] = 0
        steps = np.round(skipped / self.step)
        wrong = (steps < 0) | (abs(steps * self.step - skipped) > 0.01 * self.step)
        for row in np.flatnonzero(wrong):
            raise InputError(
                f"{self.where(row + 1)} follows {self.where(row)}, but the steps are "
                f"{self.step / 60:g} min long: keep the rows in their order and at even steps, "
                "with none twice and none missing where a typical year joins two months"
            )
        return steps.astype(int)

    def completed(self) -> "tuple[Timeline, Any]":
        """The same with its absent steps, and the places of its own rows among them."""
        absent = self.absent()
        for row in np.flatnonzero(absent * self.step > DAY):
            raise InputError(
                f"the rows between {self.where(row)} and {self.where(row + 1)} are missing: fill "
                "them in, or make a Weather of each side"
            )
        places = np.arange(len(self)) + np.append(0, absent.cumsum())
        rows = np.arange(len(self)).repeat(np.append(absent, 0) + 1)
        later = np.arange(len(rows)) - places[rows]
        stamps = self.stamps[rows] + pd.to_timedelta(later * self.step, unit="s")
        return attrs.evolve(
            self, stamps=stamps, lines=self.lines[rows] * np.where(later, -1, 1)
        ), places


def _seconds(index: Any) -> Any:
    return np.array((index[1:] - index[:-1]).total_seconds())
