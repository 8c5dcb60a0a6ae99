"""Sparse Gaussian elimination that never subtracts, so that nearly closed cavities stay exact."""

from collections.abc import Callable

from pvsystem._bose import Array, Numbers
from pvsystem._solver.transport.optics import add
from pvsystem._whole import anywhere

AMBIENT = 0
"""The number of the emitter that is the surroundings."""


def eliminate(
    weights: Array,
    links: list[dict[int, Numbers]],
    leak: int,
    no_way_out: Callable[[int, Array], None],
) -> None:
    """Solve w[i] = weights[i] + Σ links[i][j] w[j] in place.

    The emitters from `leak` on hold the share of a flow that comes from no link. A loop's pivot
    1 − links[i][i] is their sum plus the other links. So a cavity that is nearly closed keeps its
    precision, and one that is closed has a pivot of exactly zero. Nothing decides what such a
    cavity holds: it is taken to hold ambient light.
    """
    fed_by: list[set[int]] = [set() for _ in links]
    for flow, row in enumerate(links):
        for source in row:
            fed_by[source].add(flow)
    for flow, row in enumerate(links):
        if row.pop(flow, None) is not None:
            pivot = weights[flow, leak:].sum(axis=0) + sum(row.values())
            closed = pivot <= 0
            if anywhere(closed):
                no_way_out(flow, closed & (weights[flow].any(axis=0) | (sum(row.values()) > 0)))
                weights[flow, AMBIENT] += closed
                weights[flow, leak] += closed
                pivot[closed] = 1
            weights[flow] /= pivot
            for source in row:
                row[source] = row[source] / pivot
        for later in sorted(fed_by[flow]):
            if later > flow:
                share = links[later].pop(flow)
                weights[later] += share * weights[flow]
                for source, further in row.items():
                    add(links[later], source, share * further)
                    fed_by[source].add(later)
    for flow in reversed(range(len(links))):
        for source, share in links[flow].items():
            weights[flow] += share * weights[source]
