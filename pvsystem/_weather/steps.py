"""A device in the light of each step, solved in batches, with the steps that fail set apart."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from pvsystem._audit.scrutiny import Doubts
from pvsystem._bose import Array
from pvsystem._components.sources.sun import Sun
from pvsystem._contract.wiring import Layout
from pvsystem._device.device import Device
from pvsystem._device.names import dotted
from pvsystem._device.result import Result
from pvsystem._errors import InputError, PVSystemError
from pvsystem._light.spectrum import Spectrum
from pvsystem._solver.pieces import WORKING_MEMORY, bytes_per_point
from pvsystem._studies.job import reason
from pvsystem._studies.progress import Progress
from pvsystem._units import quantity
from pvsystem._weather.daylight import Daylight, Face
from pvsystem._weather.hours import Hours

Design: TypeAlias = Device | Callable[[Hours], Device]

_POINTS = 2048  # in one batch, which bounds the memory of its spectra
_WAYS = 8  # into which a batch that fails is cut
_PROBES = 8


class Key(NamedTuple):
    """What a figure is: whose (a component's name, or "" for the device's), and which."""

    owner: str
    name: str
    process: str = ""


POWER, INCIDENT, ENTROPY = Key("", "power"), Key("", "incident"), Key("", "entropy_generation")
VIOLATION = "violation"


class Selection(NamedTuple):
    """Some steps of a weather, and how many steps each stands for."""

    rows: Any
    weights: Array

    @classmethod
    def of_all(cls, daylight: Daylight) -> "Selection":
        """Every step for itself."""
        return cls(np.arange(len(daylight.times)), np.ones(len(daylight.times)))


class Steps:
    """One design in one weather. Its figures run over (step, *shape), in SI units.

    With `all_or_nothing`, the first step that fails raises.
    """

    def __init__(
        self,
        design: Design,
        daylight: Daylight,
        selection: Selection,
        voltage: Any = None,
        all_or_nothing: bool = False,
    ) -> None:
        self._design, self._daylight, self._voltage = design, daylight, voltage
        self._rows, self._all_or_nothing = selection.rows, all_or_nothing
        self.times = daylight.times[selection.rows]
        self.seconds = selection.weights * self.times.step
        self.front = Face(*(values[selection.rows] for values in daylight.front))
        self.irradiance = self.front.total
        self.ambient = daylight.ambient(selection.rows) + np.zeros(len(self.times))
        self.figures: dict[Key, Array] = {}
        self.failures: dict[int, str] = {}
        self.doubts: Doubts = {}
        self.audited = self._probed = False
        self.brightest = int(self.irradiance.argmax())
        self.example = self._example()
        """The device at one step."""
        self.shape = self.example.shape
        """That of the design's own array parameters."""
        sun = sun_of(self.example)[1]
        self.area = np.broadcast_to(sun.area.m, self.shape)
        if sun.sky is not None and sun.sky_view is None:
            daylight.warn(
                "the Sun's sky is clear and fills the view at every step, which overstates its "
                "cooling: build the device with Sun(sky_view=hours.sky_view), or say sky_view=1"
            )

    def solve(self, steps: Any, audit: bool = True) -> Result:
        """The result at one step, or at an array of them."""
        device = self._device(steps)
        return device._operate(device._settings(self._voltage), entropy=audit)

    def run(self, audit: bool, progress: Progress | None = None) -> None:
        """Find the figures of all steps. If those from all over the year fail, raise."""
        lit, dark = np.flatnonzero(self.irradiance), np.flatnonzero(self.irradiance == 0)
        alike = dark  # for each dark step, the one that is solved in its place
        if isinstance(self._design, Device):  # its dark steps differ by the ambient alone
            _, first, same = np.unique(self.ambient[dark], return_index=True, return_inverse=True)
            alike = dark[first[same]]
        self.audited, self._probed = audit, False
        self.figures[INCIDENT] = np.multiply.outer(self.irradiance, self.area)
        # Within each of these groups the zones of direction are in one order, which saves time.
        sunny = self.front.beam[lit] > 0
        for batch in self._batches(lit[sunny], lit[~sunny], np.unique(alike)):
            for count in self._attempt(batch):
                if progress is not None and self.irradiance[batch[0]]:
                    progress.advance(count)
        for key in self.figures.keys() - {INCIDENT}:
            self.figures[key][dark] = self.figures[key][alike]
        for step, like in zip(dark.tolist(), alike.tolist(), strict=True):
            if like in self.failures:
                self.failures[step] = self.failures[like]
        if not isinstance(self._design, Device):
            self._check_one()

    def _batches(self, *groups: Any) -> Iterator[Any]:
        """Each group of steps, in pieces that fit in memory."""
        points = min(_POINTS, WORKING_MEMORY / bytes_per_point(self.example._graph))
        for group in filter(len, groups):
            ways = math.ceil(len(group) * math.prod(self.shape) / points)
            yield from np.array_split(group, min(ways, len(group)))

    def _example(self) -> Device:
        for step in (self.brightest, *self._probes()):
            with suppress(Exception):
                return self._device(step)
        return self._device(self.brightest)

    def _probes(self) -> list[int]:
        """Some steps from all over the year, which are lit if any are."""
        steps = np.flatnonzero(self.irradiance) if self.irradiance.any() else range(len(self.times))
        return sorted({int(steps[n]) for n in np.linspace(0, len(steps) - 1, _PROBES, dtype=int)})

    def _device(self, steps: Any) -> Device:
        design, daylight, rows = self._design, self._daylight, self._rows[steps]
        device = design if isinstance(design, Device) else design(Hours(daylight, rows))
        if not isinstance(device, Device):
            raise InputError(
                f"the function must return a Device, but returns a {type(device).__name__}: end "
                "it with return pv.Device(...)"
            )
        at, _ = sun_of(device)
        if self.irradiance[steps].any():
            beam, diffuse = daylight.spectra(rows)
        else:
            beam = diffuse = Spectrum.standard("AM1.5D") * np.zeros(np.shape(rows))
        incidence = self.front.incidence[steps]
        light = {
            "spectrum": beam if self.front.beam[steps].any() else None,
            "diffuse": diffuse,
            "incidence": quantity(incidence if incidence.any() else 0.0, "deg"),
        }
        changes = {dotted((*at, name)): value for name, value in light.items()}
        return device.evolve(changes | {"ambient": quantity(daylight.ambient(rows), "K")})

    def _attempt(self, steps: Any) -> Iterator[int]:
        """Enter the figures of `steps`, and yield how many have been dealt with."""
        alone = len(steps) == 1
        column = steps[0] if alone else steps.reshape(-1, *[1] * len(self.shape))
        try:
            self._enter(steps, self.solve(column, self.audited))
        except (MemoryError, Warning):
            raise
        except Exception as error:  # at least one step is bad, and will say why when alone
            if self._all_or_nothing and (alone or self.shape):
                if alone and isinstance(error, PVSystemError):
                    raise type(error)(f"at {self.times.where(steps[0])}: {error}") from None
                raise
            self._raise_if_broken()
            if not alone:
                for part in np.array_split(steps, min(_WAYS, len(steps))):
                    yield from self._attempt(part)
                return
            self.failures[int(steps[0])] = reason(error)
        yield len(steps)

    def _raise_if_broken(self) -> None:
        """Raise, and spare the wait, if steps from all over the year fail."""
        if self._probed:
            return
        self._probed, errors = True, {}
        for step in self._probes():
            try:
                self.solve(step, self.audited)
            except Exception as error:
                errors[self.times.where(step)] = error
            else:
                return
        at, first = next(iter(errors.items()))
        first.add_note(f"Every step that was tried failed. This is the error at {at}.")
        raise first from None

    def _check_one(self) -> None:
        """Refuse a function that blends the steps which it is given."""
        if (step := self.brightest) in self.failures:
            return
        if not np.allclose(self.figures[POWER][step], self.solve(step, False).power.m, 1e-5, 1e-9):
            raise InputError(
                f"the function gives another device for {self.times.where(step)} alone than among "
                "other steps: it must treat each entry of the hours' arrays on its own, with no "
                "mean or sum over them"
            )

    def _enter(self, steps: Any, result: Result) -> None:
        ledger, netlist, shape = result._ledger, result._netlist, (len(steps), *self.shape)
        if (
            ledger.graph.shape != shape[len(steps) == 1 :]
            or netlist.names != self.example._graph.netlist.names
        ):
            raise InputError(
                "the device must have the same components, and arrays of one shape, at all steps"
            )
        if (np.not_equal(sun_of(result.device)[1].area.m, self.area)).any():
            raise InputError("the Sun must have the same area at all steps")
        self.doubts = {**result._doubts(), **self.doubts}
        found = {POWER: ledger.power}
        if self.audited:
            found[ENTROPY] = ledger.generation.sum(axis=0)
        for index, (name, part) in enumerate(zip(netlist.names, netlist.parts, strict=True)):
            found[Key(name, POWER.name)] = ledger.work[index]
            found[Key(name, "temperature")] = ledger.temperature[index]
            if part.terminal or not part.ports:
                found[Key(name, "voltage")] = ledger.voltage[index]
                found[Key(name, "current")] = ledger.current[index]
            if self.audited:
                found[Key(name, ENTROPY.name)] = ledger.generation[index]
        if self.audited:
            entropy = ledger.entropy
            for kind, terms in ((ENTROPY.name, entropy.processes), (VIOLATION, entropy.violations)):
                found |= {Key(netlist.names[i], kind, name): v for (i, name), v in terms.items()}
        for key, values in found.items():
            if key not in self.figures:
                self.figures[key] = np.zeros((len(self.times), *self.shape))
            self.figures[key][steps] = values.reshape(shape)


def sun_of(device: Device) -> tuple[tuple[str, ...], Sun]:
    """The device's one `Sun`, and the names that lead to it."""

    def suns(layout: Layout, at: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], Sun]]:
        for name, part in layout.named_parts():
            if isinstance(part, Sun):
                yield (*at, name), part
            elif (inside := part._layout()) is not None:
                yield from suns(inside, (*at, name))

    found = list(suns(device._layout, ()))
    if len(found) != 1:
        raise InputError(
            f"the weather's light takes the place of one Sun, but the device has {len(found)}: "
            "wire one in, and give any other light as a Spectrum"
        )
    return found[0]
