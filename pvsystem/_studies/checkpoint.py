"""The file in which a sweep keeps its finished points.

It is a `Journal` of the format ``"pvsystem sweep"``, whose header has `identity` as ``"sweep"``.
Each entry is one of:

- ``{"points": P, "figures": [[owner, name, unit, V], ...]}``. P is the points' numbers in C order
  as little-endian int64, and V their values as little-endian float64, each in base 64.
- ``{"singly": true}``: the lines above are void, and every point is to be built on its own.
"""

import base64
import hashlib
import json
from typing import Any, NoReturn

import numpy as np

from pvsystem._studies.axes import Axis, Lattice
from pvsystem._studies.batch import Column
from pvsystem._studies.failures import where
from pvsystem._studies.figures import Key, agree
from pvsystem._studies.job import CURRENT, Job, Outcome
from pvsystem._studies.journal import OPAQUE, Journal, as_json
from pvsystem._studies.tally import Tally


class Checkpoint:
    """The checkpoint of one sweep. Opening it creates the file, or refuses that of another."""

    def __init__(self, path: Any, job: Job, lattice: Lattice) -> None:
        self._job, self._lattice, self.singly = job, lattice, False
        ours = identity(job, lattice)
        self._file = Journal(path, "pvsystem sweep", "sweep", {"sweep": ours})
        for aspect in (*ours, CURRENT):
            if self._file.header["sweep"].get(aspect) != ours.get(aspect):
                raise self._file.refusal(f"they differ in {aspect}")

    def load(self, tally: Tally, singly: bool) -> None:
        """Enter the stored points in `tally`, and solve some of them again to see if they fit.

        With `singly`, points that may have come from arrays are void.
        """
        for entry in self._file.entries():
            if entry.get("singly"):
                self._void(tally)
                continue
            figures = {Key(*key): _decoded(values, "<f8") for *key, values in entry["figures"]}
            tally.enter(Outcome(_decoded(entry["points"], "<i8"), figures))
        for point in self._sample(np.flatnonzero(~np.isnan(tally.efficiency))):
            try:
                fresh = self._job.figures(self._job.solve(self._lattice.parameters(point)))
            except Exception as error:
                self.refuse_build(point, error)
            if not agree(tally.row(point), fresh):
                self.refuse_build(point)
        if singly and not self.singly:
            self.start_over_singly()
            self._void(tally)

    def save(self, outcome: Outcome) -> None:
        """Append finished points. Failed ones are left out, and so are tried again on resuming."""
        if outcome.failure is None:
            figures = [[*key, _encoded(values, "<f8")] for key, values in outcome.figures.items()]
            self._file.append({"points": _encoded(outcome.points, "<i8"), "figures": figures})

    def start_over_singly(self) -> None:
        """Void the stored points, because they came from arrays that `build` mishandled."""
        self._file.append({"singly": True})

    def refuse_build(self, point: int, cause: Exception | None = None) -> NoReturn:
        """Raise, because the stored `point` is not what `build` gives now."""
        at = where(self._lattice.parameters(point))
        raise self._file.refusal(f"build now makes a different device at {at}") from cause

    def _void(self, tally: Tally) -> None:
        self.singly = True
        for column in tally.columns.values():
            column[:] = np.nan

    def _sample(self, stored: Any) -> list[int]:
        """Stored points from first to last, and one for each object that only solving can tell."""
        if not len(stored):
            return []
        count = int(np.clip(len(stored) // 16, 3, 200))
        # Steps of the golden ratio spread evenly, and fall in step with no axis.
        shares = np.arange(count - 1) * (np.sqrt(5) - 1) / 2 % 1
        chosen = {*stored[(shares * len(stored)).astype(int)].tolist(), int(stored[-1])}
        for number, axis in enumerate(self._lattice.axes):
            if isinstance(axis.values, tuple) and OPAQUE in json.dumps(as_json(axis.values)):
                places = np.unravel_index(stored, self._lattice.shape)[number]
                chosen.update(stored[np.unique(places, return_index=True)[1]].tolist())
        return sorted(chosen)


def identity(job: Job, lattice: Lattice) -> dict[str, Any]:
    """What can be told of a sweep without solving. This is part of the stored format."""
    return {
        "the names or order of their axes": [axis.name for axis in lattice.axes],
        **{f"the axis {axis.name}": _digest(axis) for axis in lattice.axes},
        "voltage": as_json(job.voltage),
        **({} if job.current is None else {CURRENT: as_json(job.current)}),
        "audit": job.audit,
        "record": sorted(job.records),
    }


def _digest(axis: Axis) -> str:
    if isinstance(axis.values, Column):
        unit = "" if axis.values.unit is None else f"{axis.values.unit:D}"
        data = unit.encode() + axis.values.numbers.astype("<f8").tobytes()
    else:
        data = json.dumps(as_json(axis.values)).encode()
    return hashlib.sha256(data).hexdigest()


def _encoded(values: Any, dtype: str) -> str:
    return base64.b64encode(values.astype(dtype).tobytes()).decode()


def _decoded(text: str, dtype: str) -> Any:
    return np.frombuffer(base64.b64decode(text), dtype)
