"""A weather's energy as what `sweep` and `optimize` find at each point."""

import math
from collections.abc import Mapping
from typing import Any

import attrs
import numpy as np

from pvsystem._device.device import Device
from pvsystem._errors import InputError
from pvsystem._studies.evolving import Evolving
from pvsystem._studies.figures import (
    EFFICIENCY,
    ENERGY,
    ENTROPY,
    INPUT_POWER,
    POWER,
    PROCESS,
    VIOLATION,
    Figures,
    Key,
    recorded,
)
from pvsystem._studies.job import VOLTAGE, Job
from pvsystem._studies.options import arguments_of
from pvsystem._weather.daylight import Daylight
from pvsystem._weather.hours import Hours
from pvsystem._weather.representative import LIT, representative
from pvsystem._weather.result import EnergyYield
from pvsystem._weather.steps import Selection, Steps
from pvsystem._weather.timeline import HOUR

HOURS = "hours"
"""The argument by which `build` may ask for the steps' weather."""

_MOST_VALUES = 300_000  # of one figure, over the steps and the points of a batch


@attrs.frozen(eq=False, kw_only=True)
class YearJob(Job):
    """Each result is an `EnergyYield`, and its powers are means over time."""

    daylight: Daylight
    selection: Selection

    @classmethod
    def of(cls, job: Job, daylight: Daylight) -> "YearJob":
        """The same job in a weather."""
        if job.sets_current:
            raise InputError("no cell holds a current through a weather's nights: set a voltage")
        daylight.ambient(0)  # which warns of gaps here, and not in some worker
        whole = Selection.of_all(daylight)
        return cls(**attrs.asdict(job, recurse=False), daylight=daylight, selection=whole)

    def rough(self) -> Job | None:
        if len(self.selection.rows) < 4 * LIT:
            return None
        return attrs.evolve(self, selection=representative(self.daylight))

    def solve(self, parameters: Mapping[str, Any]) -> Any:
        if getattr(parameters.get(VOLTAGE), "shape", ()):
            raise InputError("voltage holds an array: for an axis, list one setting for each point")
        return self._operate(self._one(parameters), parameters)

    def figures(self, result: Any) -> Figures:
        kilo_hours = len(self.daylight.times) * self.daylight.times.step / HOUR / 1000
        found = {
            EFFICIENCY: result.efficiency,
            POWER: result.energy.m / kilo_hours,
            INPUT_POWER: result.incident.m / kilo_hours,
            ENERGY: result.energy.m,
        }
        if self.audit:
            found[ENTROPY] = result.entropy_generation.m / kilo_hours
        found |= recorded(result, self.records, np.shape(result.efficiency))
        for name in result._netlist.members:
            part = result[name]
            found[ENERGY._replace(owner=name)] = part.energy.m
            found[POWER._replace(owner=name)] = part.energy.m / kilo_hours
            if self.audit:
                found[ENTROPY._replace(owner=name)] = part.entropy_generation.m / kilo_hours
                for process, term in part.entropy_by_process.items():
                    found[Key(name, PROCESS + process, ENTROPY.unit)] = term.m / kilo_hours
        if self.audit:
            found |= self.violations(result)
        return {key: np.ravel(values) for key, values in found.items()}

    def violations(self, result: Any) -> Figures:
        return {
            Key(name, VIOLATION, ""): np.where(broken.any(axis=0).ravel(), 1.0, np.nan)
            for name, broken in result._violating.items()
        }

    def _ways(self, device: Device, points: int) -> int:
        return min(math.ceil(points * len(self.selection.rows) / _MOST_VALUES), points)

    def _device(self, parameters: Mapping[str, Any]) -> Device:
        for name in parameters if isinstance(self.build, Evolving) else ():
            if name == "ambient" or name.partition(".")[2] in ("spectrum", "diffuse", "incidence"):
                raise InputError(f"the weather sets {name} at each step, so it cannot be varied")
        if HOURS in arguments_of(self.build):
            example = Hours(self.daylight, int(self.daylight.front.total.argmax()))
            parameters = {HOURS: example, **parameters}
        return super()._device(parameters)

    def _operate(self, device: Device, parameters: Mapping[str, Any]) -> Any:
        def build(hours: Hours) -> Device:
            return self._device({**parameters, HOURS: hours})

        design = build if HOURS in arguments_of(self.build) else device
        voltage = parameters.get(VOLTAGE, self.voltage)
        steps = Steps(design, self.daylight, self.selection, voltage, all_or_nothing=True)
        steps.run(self.audit)
        return EnergyYield(steps)
