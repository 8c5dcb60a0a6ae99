"""`sensitivities`: finite differences, all from one batch."""

import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import attrs
import numpy as np

from pvsystem._bose import Array
from pvsystem._device.device import Device, Settings
from pvsystem._device.result import Result
from pvsystem._errors import ConvergenceError, DataWarning, InputError, UnknownNameError, choices
from pvsystem._sensitivity.nudges import Nudge, Parameter, nudges, numeric
from pvsystem._sensitivity.ranking import Sensitivities, Slope
from pvsystem._studies.axes import is_single
from pvsystem._units import magnitude, quantity, split

_STEP = 1e-4  # errors of truncation go as its square, and of rounding as 1e-12 over it
_STRAIGHT = 0.01  # the most that two steps from zero may differ, for their size to suit
_KINK = 0.05  # how much the slopes on the two sides must differ, of the steeper
_ROUNDING = 1e-12  # of the figure: a change below this is none
_NOISE = 1e-9  # of the figure: a change below this may come from the solver's tolerance


def sensitivities(
    device: Device,
    figure: Callable[[Result], Any] | None = None,
    *,
    names: Iterable[str] | None = None,
    step: float = _STEP,
    voltage: Settings = None,
    strict: bool = True,
    current: Settings = None,
) -> Sensitivities:
    """The slope of the efficiency in every numeric parameter, from one batched solve.

    Each slope is the central difference [f(x + h) − f(x − h)] / 2h. At a bound, such as
    ``ere=1``, it is the one-sided difference of the same order. Loads find their maximum power
    again at each step.

    Parameters
    ----------
    device
        With no array parameters.
    figure
        A figure to take in place of the efficiency, such as ``lambda r: r["cell"].voltage``.
    names
        The parameters to take, by the names of `Device.evolve`. By default all.
    step
        h, as a share of each value. The default gives the slope at that very value, which for a
        gap under a measured spectrum follows each absorption line. For the trend, take 0.05.
    voltage, strict, current
        As for `Device.solve`.

    Examples
    --------
    >>> slopes = pv.sensitivities(pv.Device(pv.Sun("6000 K") >> pv.Cell("1 eV", ere=0.01)))
    >>> round(slopes["cell.ere"], 1)
    1.1
    """
    if not isinstance(device, Device):
        raise InputError(f"sensitivities takes a Device, but got a {type(device).__name__}")
    if device.shape:
        raise InputError(
            "sensitivities takes one device, but this has array parameters: pick a point with "
            "device.evolve"
        )
    if figure is not None and not callable(figure):
        raise InputError("figure takes a function of a result: figure=lambda r: r.power")
    if not is_single(step):
        raise InputError("step must be one value")
    share = float(magnitude(step, "", "step", at_least=1e-8, at_most=0.4))
    result = device.solve(voltage, strict, current=current)
    if np.ndim(result.efficiency):
        raise InputError("sensitivities takes one voltage or current for a load, and no array")
    probe = _Probe(device, figure or _efficiency, voltage, current, result)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DataWarning)  # the steps are not the user's values
        chosen = _chosen({parameter.name: parameter for parameter in numeric(device)}, names)
        changes = probe.around(chosen, share)
    slopes = []
    for parameter in chosen:
        if own := {nudge.step: changes[nudge] for nudge in changes if nudge.parameter == parameter}:
            slopes.append(_slope(parameter, own, abs(probe.value), share))
            probe.reasons.pop(parameter.name, None)
        elif names is not None:
            raise InputError(f"{parameter.name} has no slope: {probe.reasons[parameter.name]}")
    return Sensitivities(slopes, probe.value, probe.unit, figure is None, probe.reasons)


def _efficiency(result: Result) -> Any:
    return result.efficiency


def _chosen(every: dict[str, Parameter], names: Any) -> list[Parameter]:
    if names is None:
        return list(every.values())
    names = [names] if is_single(names) else list(names)
    for name in names:
        if not isinstance(name, str) or name not in every:
            raise UnknownNameError(f"no number is called {name!r}; {choices(name, every)}")
    return [every[name] for name in dict.fromkeys(names)]


@attrs.define
class _Probe:
    """The figure near one device."""

    device: Device
    figure: Callable[[Result], Any]
    voltage: Settings
    current: Settings
    result: Result
    value: float = attrs.field(init=False)
    unit: str = attrs.field(init=False)
    reasons: dict[str, str] = attrs.field(factory=dict)
    """Why a parameter could not take a step."""

    def __attrs_post_init__(self) -> None:
        value, self.unit = split(given := self.figure(self.result))
        if np.ndim(value) or not np.isfinite(value):
            raise InputError(f"figure must be one finite number, but is {given!r}")
        if self.unit and (zero := quantity(0.0, self.unit).to_base_units()).m:
            self.unit = split(zero)[1]  # a scale such as °C has no slopes, so take kelvins
        self.value = float(self._figure_of(self.result))

    def around(self, parameters: list[Parameter], share: float) -> dict[Nudge, Array]:
        """The `changes` for all the nudges by that `share` that the `parameters` can take."""
        wanted: list[Nudge] = []
        for parameter in parameters:
            try:
                wanted += nudges(self.device, parameter, share)
            except InputError as error:
                self.reasons[parameter.name] = str(error).removeprefix(f"{parameter.name}: ")
        found = dict(self.changes([nudge for nudge in wanted if nudge.batched]))
        for nudge in (nudge for nudge in wanted if not nudge.batched):
            found.update(self.changes([nudge]))
        return found

    def changes(self, wanted: Sequence[Nudge]) -> Iterator[tuple[Nudge, Array]]:
        """What the figure gains by the two steps of each nudge. Those that fail are left out."""
        if not wanted:
            return
        try:
            found = self._together(wanted) if wanted[0].batched else None
            if found is None:
                found = np.array([self._singly(nudge) for nudge in wanted])
        except (InputError, ConvergenceError) as error:
            if (half := len(wanted) // 2) == 0:
                self.reasons[wanted[0].parameter.name] = str(error)
                return
            yield from self.changes(wanted[:half])
            yield from self.changes(wanted[half:])
        else:
            yield from zip(wanted, found, strict=True)

    def _together(self, wanted: Sequence[Nudge]) -> Array | None:
        """From one batch, whose first point is the device itself; None if some code cannot."""
        size = 1 + 2 * len(wanted)
        columns = {nudge.parameter: np.full(size, nudge.parameter.number) for nudge in wanted}
        for place, nudge in enumerate(wanted):
            columns[nudge.parameter][2 * place + 1 : 2 * place + 3] = nudge.numbers
        try:
            result = self._solved({p.name: p.at(column) for p, column in columns.items()})
            values = self._figure_of(result)
        except InputError:
            raise
        except (TypeError, ValueError):  # what code with an `if` makes of an array
            return None
        if np.shape(values) != (size,) or not np.isclose(values[0], self.value, 1e-5, 1e-12):
            return None
        return (values[1:] - values[0]).reshape(-1, 2)

    def _singly(self, nudge: Nudge) -> Array:
        name, at = nudge.parameter.name, nudge.parameter.at
        results = (self._solved({name: at(number)}) for number in nudge.numbers)
        return np.array([self._figure_of(result) for result in results]) - self.value

    def _solved(self, changes: dict[str, Any]) -> Result:
        device = self.device.evolve(changes)
        return device._operate(device._settings(self.voltage, self.current))

    def _figure_of(self, result: Result) -> Any:
        return magnitude(self.figure(result), self.unit, "figure")


def _slope(parameter: Parameter, changes: dict[float, Array], size: float, share: float) -> Slope:
    """The slope, given the changes of a figure of some `size` after one and two of each step."""
    sides: dict[bool, float] = {}  # the step that serves, upwards and downwards
    for step in sorted(changes, key=abs, reverse=True):
        if (larger := sides.get(step > 0)) is not None:
            one, two = changes[larger]
            if abs(two - 2 * one) <= _STRAIGHT * abs(one) + _NOISE * size:
                continue
        sides[step > 0] = step

    def over(step: float, change: Any) -> float:
        return float(change / step) if abs(change) > _ROUNDING * size else 0.0

    slopes = {up: over(step, changes[step] @ (2, -0.5)) for up, step in sides.items()}
    if len(slopes) == 1:
        return Slope(parameter, sum(slopes.values()), slopes.get(False), slopes.get(True))
    (down, below), (up, above) = ((sides[side], slopes[side]) for side in (False, True))
    central = over(up - down, changes[up][0] - changes[down][0])
    least = _KINK * max(abs(below), abs(above)) + _NOISE * size / up
    # Over a wide step, a bend cannot be told from a kink.
    if share <= 10 * _STEP and abs(above - below) > least:
        return Slope(parameter, (below + above) / 2, below, above)
    return Slope(parameter, central, central, central)
