"""The most power that a scan of the loads finds, with no help from the solver's starts or climb.

Every load is held at a drawn place on its curve, and only the balances are solved.
"""

from unittest import mock

import numpy as np

from pvsystem._solver.balances.equations import Equations
from pvsystem._solver.balances.numbering import PER_LOG_TEMPERATURE
from pvsystem._solver.search import tuning
from pvsystem._solver.search.conditions import FLOW, HELD, VOLTAGE, Conditions
from pvsystem._solver.search.trust import Aim
from pvsystem._solver.search.walk import Walk

SAMPLES = 96


def scanned_power(result, seed=0, coldest=0.5):
    """The best of a scan over all that the loads can do, and of a finer one around its best.

    An engine's body goes from `coldest` times the ambient temperature to 30 times that.
    """
    ledger, rng = result._ledger, np.random.default_rng(seed)
    equations, found = Equations(ledger.transport), ledger._variables[:, None]
    if not len(equations.unknowns.loads):
        return -np.inf
    with np.errstate(all="ignore"), mock.patch.multiple(tuning, MOST_STEPS=16, HEAD_START=99):
        variables, power = _settled(equations, *_anywhere(equations, found, rng, coldest))
        best = np.argsort(-power[:, 0])[: SAMPLES // 16]
        centres = np.concatenate([variables[:, best].repeat(15, 1), found.repeat(6, 1)], axis=1)
        finer = _settled(equations, *_nearby(equations, centres, rng))[1]
    return max(power.max(), finer.max())


def _anywhere(equations, found, rng, coldest):
    unknowns, variables = equations.unknowns, found.repeat(SAMPLES, 1)
    x, conditions = slice(unknowns.coordinates), _conditions(equations)
    for load in range(unknowns.first_circuit):
        ratio = np.exp(_spread(rng) * np.log(30)) * coldest
        hot = unknowns.controls[load].argmax()
        variables[hot] = PER_LOG_TEMPERATURE * np.log(ratio) * (rng.random((SAMPLES, 1)) < 0.85)
    for engine in unknowns.engines:
        conditions.kind[engine.load] = np.where(rng.random((SAMPLES, 1)) < 0.15, FLOW, HELD)
    darkest = unknowns.equilibrium(variables[x]) - 4
    for cells in unknowns.controls[unknowns.first_circuit :] > 0:
        # Half of them anywhere up to the gap, and half about as bright as the solver has them.
        anywhere = 1 + (darkest - 1) * _spread(rng) ** 2
        level = np.where(rng.random((SAMPLES, 1)) < 0.5, anywhere, found[x] + 10 * _spread(rng) - 5)
        variables[x] = np.where(cells, level, variables[x])
    return variables, conditions


def _nearby(equations, centres, rng):
    unknowns, conditions = equations.unknowns, _conditions(equations)
    for load, signs in enumerate(unknowns.controls):
        width = 10 ** rng.uniform(-2, 0.3, (SAMPLES, 1)) * (
            3 if load < unknowns.first_circuit else 1
        )
        centres[: len(signs)] += (signs > 0) * width * rng.standard_normal((SAMPLES, 1))
    for engine in unknowns.engines:
        idle = centres[unknowns.loads[engine.load]] == 0
        conditions.kind[engine.load] = np.where(idle, FLOW, HELD)
    return centres, conditions


def _spread(rng):
    """Evenly from 0 to 1, in a random order."""
    return (rng.permutation(SAMPLES)[:, None] + 0.5) / SAMPLES


def _conditions(equations):
    conditions = Conditions((len(equations.unknowns.loads), SAMPLES, 1))
    conditions.lamps[::2] = not equations.unknowns.warming.any()  # both ways to hold a fork
    for law in equations.laws:
        conditions.kind[equations.unknowns.first_circuit + law.circuit] = VOLTAGE
    return conditions


def _settled(equations, variables, conditions):
    """The steady states, and their power where there is one in which no engine pumps."""
    walk = Walk(equations, variables, conditions, np.ones((SAMPLES, 1), bool))
    walk.run(lambda step, closed, radius: Aim(step.target(), closed))
    at, lawful = equations.linearise(walk.variables, {}), walk.alive
    for engine in equations.unknowns.engines:
        row = equations.unknowns.loads[engine.load]
        heat = walk.variables[row]
        lawful &= (at.jacobian[-1, row] * heat >= 0) & ~(at.stalled[row] & (heat != 0))
    # Between two cells that face each other, a current may be the last digit of their emission.
    rounding = 4 * np.finfo(float).eps * at.scale[equations.unknowns.balances].sum(axis=0)
    return walk.variables, np.where(lawful, at.value[-1] - rounding, -np.inf)
