"""What `check_component` asks of a component."""

from collections.abc import Iterator
from contextlib import contextmanager
from numbers import Integral
from typing import Any

import numpy as np
import pint

from pvsystem._audit.processes import ELECTRICAL, HEAT, LIGHT
from pvsystem._audit.scrutiny import CONES, EDGES, RECIPROCITY, SPELLING
from pvsystem._audit.scrutiny.reciprocity import ONE_WAY
from pvsystem._audit.scrutiny.spelling import slips
from pvsystem._components.sources.sun import Sun
from pvsystem._contract import Component, Load, Quantity, Spectrum, State, quantity
from pvsystem._contract.wiring import light_ports
from pvsystem._device.device import Device
from pvsystem._device.result import Result
from pvsystem._errors import ConvergenceError, InputError, PVSystemError
from pvsystem._fields import batch_shape, fields_marked
from pvsystem._solver.wiring.heat import held_at
from pvsystem.testing._bench import (
    Fault,
    Ruler,
    darkness,
    daylight,
    figures,
    follows_temperature,
    mount,
    random_lights,
    random_temperatures,
    solved,
)
from pvsystem.testing._parameters import check_arrays, check_effects

_PER_AREA = ("W/m^2/K", "A/m^2", "ohm m^2")
_ADVICE = {
    LIGHT: f"Its light must keep Kirchhoff's law. {ONE_WAY}",
    ELECTRICAL: "Its voltage() may not exceed what its carriers' potentials and extracted_energy() "
    "pay for, its resistance() may not be negative, and a load cannot store more than it takes",
    HEAT: "Its conducted_heat() must run from hot to cold, and its conversion() may not exceed "
    "Carnot's. The cold side of both is state.sink_temperature",
}
_UPHILL = (
    "That loss makes carriers flow up their chemical potential. A rate must have the sign of the "
    "potential that drives it, so a step between reservoirs needs its reverse"
)


def check_component(component: Component, *, trials: int = 12, seed: int = 0) -> None:
    """Test a component, and raise `AssertionError` with what to fix at the first fault.

    - Spelling: no unused name is a near miss of one that the solver calls.
    - Shapes and passivity: its methods return valid shares, which add up to 1 at most.
    - Arrays: each numeric field can be an array, and gives what single values give.
    - Edges: its optics is constant between the `edges` and `cones` that it declares.
    - Temperature: optics that follows it does so point by point, and moves its edges along.
    - Area: its flows are in proportion to its aperture, unless it has a size of its own.
    - The law of a load: its voltage never falls, and it stores no more than it takes.
    - Parameters: each that is given has an effect, with some wiring and at some temperature.
    - Reciprocity: its routes are the same both ways, and it emits as it absorbs.
    - Equilibrium: in the dark at its own temperature, it does nothing.
    - The second law: under random light at all ports, and between random temperatures, none of
      its processes generates negative entropy.

    A component with ``reciprocal = False`` is spared the last three. The audit of every device
    still judges it.

    Parameters
    ----------
    component
        An instance with typical parameters, none of them an array.
    trials, seed
        The number of random illuminations, and what they are drawn from.
    """
    if not isinstance(component, Component):
        raise InputError(f"check_component takes an instance of a Component, not {component!r}")
    if batch_shape({"component": component}):
        raise InputError("check_component takes a component with no array parameters")
    for argument, number in {"trials": trials, "seed": seed}.items():
        if not isinstance(number, Integral) or number < 0:
            raise InputError(f"{argument} must be a whole number of 0 or more, but is {number!r}")
    ambient = quantity(held_at(component) or 300.0, "K")
    with _checking(component, SPELLING):
        if words := slips(component):
            raise Fault(words)
    with _checking(component, "shapes and passivity"):
        lit = solved(mount(component, daylight(component), ambient))
        _trust(lit, SPELLING)  # of an assembly's parts
        for name in lit:
            dir(lit[name])  # which runs its report()
        _link(component, lit)
    with _checking(component, "arrays"):
        check_arrays(component, ambient)
    with _checking(component, EDGES):
        _edges(component, daylight(component), ambient)
        _edges(component, [Spectrum.standard("AM1.5G")], ambient)
    with _checking(component, "temperature"):
        _temperature(component)
    with _checking(component, "area"):
        _area(component, lit, ambient)
    if isinstance(component, Load):
        with _checking(component, "the law of a load"):
            _load(component, lit)
    with _checking(component, "parameters"):
        check_effects(component, ambient)
    with _checking(component, RECIPROCITY):
        _trust(lit, RECIPROCITY)
        _trust(dark := solved(mount(component, darkness(component), ambient)), RECIPROCITY)
    if not all(part.reciprocal for part in lit.device.components.values()):
        return
    if not component.beams():
        with _checking(component, "equilibrium in the dark"):
            _equilibrium(dark)
    with _checking(component, "the second law"):
        _second_law(lit.device)
        edges = lit._ledger.at(0)[0].light.edges[1:-1, 0]
        lights = random_lights(component, edges, trials, seed)
        for light, kelvin in zip(lights, random_temperatures(trials, seed), strict=True):
            _second_law(mount(component, light, quantity(300.0, "K"), **kelvin))


@contextmanager
def _checking(part: Component, what: str) -> Iterator[None]:
    try:
        yield
    except ConvergenceError as error:
        raise AssertionError(f"{type(part).__name__} cannot be solved: {error}") from None
    except (Fault, PVSystemError) as fault:
        raise AssertionError(f"{type(part).__name__} fails the check of {what}: {fault}") from None
    except (TypeError, ValueError, IndexError) as error:
        raise AssertionError(
            f"{type(part).__name__} fails the check of {what}: its code raised {error!r}. Mind "
            "that fields and the state may be arrays: use NumPy's functions, and np.where in "
            "place of `if`"
        ) from error


def _trust(result: Result, *checks: str) -> None:
    """Require that `solve` would not warn by one of these `checks` of its own."""
    for (_, check), words in result._doubts().items():
        if check in checks:
            raise Fault(words)


def _edges(part: Component, lights: list[Any], ambient: Quantity) -> None:
    _trust(lit := solved(mount(part, lights, ambient)), EDGES, CONES)
    # A finer grid also shows an edge in its losses() or its beams(), which solve cannot see.
    ruled = solved(mount(part, lights, ambient, Ruler()))
    change = np.abs(figures(ruled)[:2] - figures(lit)[:2]).max()
    for name in set(lit.escaping) & set(ruled.escaping):
        power = ruled.escaping[name].power.m - lit.escaping[name].power.m
        change = max(change, abs(power) / max(lit.input_power.m, 1e-3))
    if change > 1e-2:
        raise Fault(
            f"on a finer grid its flows change by {change:.0%} of the input. List every photon "
            "energy at which its optics changes in edges(), and every angle in cones(); a smooth "
            "dependence needs many"
        )


def _temperature(part: Component) -> None:
    if held_at(part) is not None or not follows_temperature(part):
        return
    kelvin = quantity(np.array([250.0, 400.0]), "K")
    together, *singly = (solved(mount(part, daylight(part), k)) for k in (kelvin, *kelvin))
    for result in singly:
        _trust(result, EDGES, CONES)
    if not np.allclose(figures(together), np.hstack([*map(figures, singly)]), rtol=0, atol=1e-5):
        raise Fault("at_temperature() gives other optics for an array than for each of its values")


def _area(part: Component, lit: Result, ambient: Quantity) -> None:
    def has(*units: str) -> bool:
        values = (getattr(part, name) for name in fields_marked(part, "batch"))
        quantities = [value for value in values if isinstance(value, pint.Quantity)]
        return any(value.is_compatible_with(unit) for value in quantities for unit in units)

    sized = part.source or part.entrance() is not None or has("W/K")
    if sized or not (light_ports(part) or (has(*_PER_AREA) and not has("m", "m^2"))):
        return
    small = solved(mount(part, [Sun("AM1.5G", area="1 cm^2")], ambient))
    if not np.allclose(figures(small), figures(lit), rtol=0, atol=1e-5):
        raise Fault(
            "it behaves otherwise on 1 cm² than on 1 m². Its losses() are carriers per second in "
            "all, its conducted_heat() is in W, and its resistance() is in ohms: bring in "
            "modes.aperture().area"
        )


def _state(part: Component, result: Result) -> State:
    return result._ledger.at(0)[0].view(list(result).index(result[part].name)).state


def _link(part: Component, lit: Result) -> None:
    is_link = part.ports and not light_ports(part) and part._layout() is None
    if is_link and not part.engine and part.conducted_heat(_state(part, lit)) is None:
        raise Fault("no heat passes it: return watts from conducted_heat(), or make it an engine")


def _load(part: Load, lit: Result) -> None:
    state = _state(part, lit)
    current = np.append(0, np.geomspace(1e-6, 1e3, 200))[:, None]
    voltage = part.voltage_at(current, state) + 0 * current
    for n in np.flatnonzero(np.diff(voltage, axis=0) < -1e-12 * np.abs(voltage[1:])):
        raise Fault(f"its voltage_at() falls from {current[n, 0]:.3g} A on, which it must not")
    taken = current * voltage
    for n in np.flatnonzero(part.work_at(current, state) > taken + 1e-9 * np.abs(taken)):
        raise Fault(f"its work_at() exceeds current × voltage_at() at {current[n, 0]:.3g} A")


def _equilibrium(result: Result) -> None:
    ledger = result._ledger
    flows = [ledger.power, *ledger.passed_on, *ledger.totals[:, 1], *ledger.potentials.values()]
    if np.abs(flows).max() > 1e-9:
        raise Fault(
            f"it leaves equilibrium by itself, and makes {result.power.m:.3g} W. Each of its "
            "losses(), and its voltage(), must vanish at zero chemical potential: write "
            "np.expm1(mu / kT), not np.exp(mu / kT). Its conducted_heat() must vanish between "
            "equal temperatures"
        )


def _second_law(device: Device) -> None:
    settable = [part for part in device.components.values() if part.terminal and not part.engine]
    for voltage in (None, "open") if settable else (None,):
        for _, process, words in solved(device, voltage)._breaches():
            raise Fault(f"{words}, in {device!r}. {_ADVICE.get(process, _UPHILL)}")
