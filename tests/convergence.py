"""The convergence run: random devices at maximum power, open circuit and short circuit.

    python tests/convergence.py 20000      # or a first seed and a last one
    python tests/convergence.py 2000 --cold

It prints every fault that it finds, and ends with an error if there is one.
"""

import contextlib
import sys
import warnings

from brute_force import scanned_power
from random_devices import CONVERTERS, ColdDice, Dice

import pvsystem as pv

UNLIT = "no open circuit that can be resolved"
TRAPS = ("right up to its band edge", UNLIT, "never leaves")
TRAP = "a true trap"


def drawn(seed, dice=Dice, **options):
    return dice(seed, **options).design(CONVERTERS[seed % len(CONVERTERS)]).device()


def findings(seed, dice=Dice):
    """What is wrong with one device, in words. A true trap is listed too, but is no fault."""
    device = drawn(seed, dice)
    parts = device.components.values()
    settable = any(part.terminal and not part.engine for part in parts)
    most = None
    for voltage in [None, "open", "short"][: 1 + 2 * settable]:
        try:
            result = device.solve(voltage)
        except pv.PVSystemError as error:
            yield TRAP if _is_trap(seed, dice, voltage, error) else f"{voltage}: {error}"
            continue
        light = sum(abs(result[name].light_in.m) for name in result)
        work = sum(abs(result[name].power.m) for name in result)
        if max(abs(b.residual.m) for b in (result.energy, result.exergy)) > 1e-8 * (
            light + work + 1e3
        ):
            yield f"{voltage}: the budgets do not close"
        if voltage is None:
            most = result.power.m + 1e-6 * abs(result.power.m) + 1e-9 * (light + 1)
            rival = scanned_power(result, seed, 0.05 if dice is ColdDice else 0.5)
        else:  # a setting takes a load's place, and may well give more than that
            rival = result.power.m * (not any(isinstance(part, pv.Load) for part in parts))
        if most is not None and rival > most:
            yield f"{voltage}: {rival:.9g} W is more than the maximum, {most:.9g} W"


def _is_trap(seed, dice, voltage, error):
    """Whether the error names a trap, and its cure works.

    A maximum is excused only if a short circuit, which drains the most, has no steady state either.
    Under a cold sky the light on a cell may underflow, and the cure for that is to set a voltage.
    """
    if not any(words in str(error) for words in TRAPS):
        return False
    if voltage is None:
        with contextlib.suppress(pv.ConvergenceError):
            drawn(seed, dice).solve("short")
            return False
    unlit = dice is ColdDice and UNLIT in str(error)
    try:
        drawn(seed, dice, leaky=not unlit).solve("short" if unlit else voltage)
    except pv.PVSystemError:
        return False
    return True


if __name__ == "__main__":
    warnings.simplefilter("ignore", pv.DataWarning)
    dice = ColdDice if "--cold" in sys.argv else Dice
    seeds = range(*(int(word) for word in sys.argv[1:] if word != "--cold"))
    faults, traps = set(), set()
    for seed in seeds:
        for finding in findings(seed, dice):
            (traps if finding == TRAP else faults).add(seed)
            if finding != TRAP:
                print(seed, CONVERTERS[seed % len(CONVERTERS)], finding, flush=True)
    print(f"{len(seeds)} devices: {len(faults)} with a fault, {len(traps)} with a true trap")
    sys.exit(bool(faults))
