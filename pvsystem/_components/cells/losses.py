"""A cell's loss, split by cause. The definitions are in the guide to auditing."""

from collections.abc import Mapping

import numpy as np

from pvsystem._components.reporting import total
from pvsystem._contract import Array, Numbers, Solved
from pvsystem.constants import CHARGE

_FACES = ("front", "back")
_TINY = 1e-300


def loss_breakdown(
    solved: Solved,
    gap: Numbers,
    recombination: Mapping[str, Numbers | Mapping[str, Numbers]],
    terminal: tuple[str, ...],
) -> tuple[Array, dict[str, Array]]:
    """The power that reaches a cell from elsewhere, and its losses by cause, in W.

    Pairs that recombine cost the gap each. Those that are collected deliver less than the gap,
    and that shortfall is split as well. `recombination` is what the cell's `losses` gives.

    Each way for a pair to go is counted on its own, so the causes add up only if pairs balance.
    """
    state, current = solved.state, solved.current
    worth = _worth(solved, gap, terminal)
    supplied = absorbed = radiative = zero = np.zeros_like(current)
    made, leaving = [], []
    for face in _FACES:
        light, ambient = solved.incoming(face, own=False), solved.ambient(face).photons
        returning = solved.incoming(face).photons - light.photons
        taken = pairs = 0.0
        for name, transition in solved.transitions.items():
            if not transition.carriers:
                continue
            count = sum(worth[reservoir] * n for reservoir, n in transition.carriers.items())
            share = transition.absorbs.get(face, 0.0)
            taken, pairs = taken + share, pairs + share * count
            one_way = ((transition.emits or {}).get(face, 0.0) - share) * ambient
            net = solved.emitted(face, name).photons + one_way - share * returning
            radiative = radiative + CHARGE * total(count * net)
        supplied = supplied + total(solved.supplied(face).power)
        absorbed = absorbed + total(taken * light.power)
        made.append((CHARGE * pairs * light.photons).sum(axis=0))
        escapes = np.abs(solved.emitted(face).photons) * (1 - taken * solved.returned(face))
        leaving.append(escapes.sum(axis=0))

    lost = {cause: np.ravel(CHARGE * _pairs(rate, worth)) for cause, rate in recombination.items()}
    # Each collected pair pays kT ln(all recombination / the radiative part) for the other causes.
    others = np.abs(sum(lost.values())) / (np.abs(radiative) + _TINY)
    penalty = current * np.ravel(state.kT) * np.log1p(others)
    sizes = sum(map(np.abs, lost.values())) + _TINY
    causes = {name: gap * rate + penalty * np.abs(rate) / sizes for name, rate in lost.items()}
    mismatch = current * np.ravel(state.kT) * _divergence(np.array(made), np.array(leaving))
    internal = current * sum(np.ravel(state.potential(reservoir)) for reservoir in terminal)
    # What the same current would deliver with matched étendues and no other recombination.
    ideal = internal + mismatch + penalty
    return supplied, {
        "below gap": supplied - absorbed,
        "thermalisation": absorbed - gap * total(np.array(made)),
        "Carnot": gap * current - ideal,
        "étendue mismatch": mismatch,
        "emission": gap * radiative,
        "non-radiative": zero,
        **causes,
        "resistive": causes.get("resistive", zero) + internal - solved.power,
    }


def _worth(solved: Solved, gap: Numbers, terminal: tuple[str, ...]) -> dict[str, Numbers]:
    """In pairs, what a carrier is worth in each reservoir that light or the terminal touches.

    Away from the terminal that is the least photon energy that makes one, up to the gap.
    """
    worth: dict[str, Numbers] = {}
    for transition in solved.transitions.values():
        lit = sum(transition.absorbs.values()) * sum(transition.carriers.values()) > 0
        for reservoir in transition.carriers:
            each = solved.state.modes.low / (gap * sum(transition.carriers.values()) + _TINY)
            least = np.where(lit, each, 1.0).min(axis=(0, 1))
            worth[reservoir] = np.minimum(worth.get(reservoir, 1.0), least)
    return worth | dict.fromkeys(terminal, 1 / len(terminal))


def _pairs(rate: Numbers | Mapping[str, Numbers], worth: Mapping[str, Numbers]) -> Numbers:
    """The pairs per second that a cause takes. Those that enter an unlit reservoir are gone."""
    rates = rate if isinstance(rate, Mapping) else {next(iter(worth)): rate}
    return sum(worth.get(reservoir, 0.0) * each for reservoir, each in rates.items())


def _divergence(absorbed: Array, emitted: Array) -> Array:
    """Σ p ln(p/q) between where light comes from and where it goes, over faces and directions.

    For one beam this is ln(étendue of emission / étendue of the beam).
    """
    p, q = (np.maximum(flux, 0) for flux in (absorbed, emitted))
    p = p * (q > 0)
    p, q = p / (total(p) + _TINY), q / (total(q) + _TINY)
    return total(p * (np.log(p + _TINY) - np.log(q + _TINY)))
