"""`Stack` and `NonReciprocalStack`: cells that take the light in turn."""

import operator
from collections.abc import Iterable
from functools import reduce
from typing import Any

import numpy as np

from pvsystem._components.cells.cell import Cell
from pvsystem._components.optics.circulator import Circulator
from pvsystem._contract import Assembly, Component, FloatsLike, InputError, QuantityLike


class Stack(Assembly):
    r"""Any number of cells, each lit through those before it and by their luminescence.

    Cell :math:`i` absorbs the light :math:`\Phi_i` that those before it pass, and exchanges glow
    with its neighbours. With :math:`L_{i \to j}` the photons from one cell that another absorbs,
    and :math:`L_i` all that it emits,

    .. math:: J_i/q = \Phi_i + \sum_j L_{j \to i} - L_i(V_i).

    Its ports are ``front`` and ``back``; its parts are called ``stack.cell_1`` and so on.

    Parameters
    ----------
    cells
        From the front: band gaps, or ready-made cells, which are used as they are.
    series
        Whether they carry one current. If not, each has its own load.
    coupling
        Whether their glow reaches each other. If not, none of it is wasted either: each cell
        glows to the front alone, as most papers assume.
    index
        The refractive index of the medium behind each cell but the last.
    name
        What results call it.
    **parameters
        Further arguments of `Cell`, for every cell given by its gap. An array makes a batch of
        stacks; for cells that differ, list ready-made ones.

    References
    ----------
    De Vos 1980.

    Examples
    --------
    >>> result = pv.Device(pv.Sun("AM1.5G") >> pv.Stack(["1.6 eV", "0.94 eV"])).solve()
    >>> print(f"{result.efficiency:.1%}, {result['stack.cell_1'].voltage:.2f~}")
    45.4%, 1.21 V
    """

    def __init__(
        self,
        cells: Iterable[QuantityLike | Component],
        *,
        series: bool = True,
        coupling: bool = True,
        index: FloatsLike | None = None,
        name: str | None = None,
        **parameters: Any,
    ) -> None:
        _check_flags("Stack", series=series, coupling=coupling)
        parts = _cells("Stack", cells, parameters, index)
        if not coupling:
            parts[:-1] = map(_uncoupled, parts[:-1])
        super().__init__(
            reduce(operator.rshift, parts),
            ports={"front": parts[0].front, "back": parts[-1].back},
            series=[parts] if series else [],
            name=name,
        )


class NonReciprocalStack(Assembly):
    r"""Cells that each hang on a `Circulator`, so that all their glow goes to the next one.

    No cell emits towards the source. Each gets the sunlight that those before it cannot absorb,
    and all the glow :math:`L` of the last of them:

    .. math:: J_i/q = \Phi_i + L_{i-1}(V_{i-1}) - L_i(V_i).

    Light is thus cooled in small steps, and ever more cells on separate loads approach
    `limits.landsberg`, where a `Stack` approaches `limits.infinite_stack`. Its ports are ``front``
    and ``back``, and light from behind passes untouched. Its parts are called
    ``non_reciprocal_stack.cell_1``, ``non_reciprocal_stack.circulator_1`` and so on.

    Parameters
    ----------
    cells, series, name, **parameters
        As for `Stack`. Each cell is lit by its front, and keeps its mirror.

    References
    ----------
    Green 2012.

    Examples
    --------
    >>> light, gaps = pv.Sun("6000 K") >> pv.Concentrator("max"), ["2.1 eV", "1.3 eV", "0.6 eV"]
    >>> for kind in (pv.Stack, pv.NonReciprocalStack):
    ...     print(f"{pv.Device(light >> kind(gaps, series=False)).solve().efficiency:.1%}")
    63.4%
    64.3%
    """

    reciprocal = False

    def __init__(
        self,
        cells: Iterable[QuantityLike | Component],
        *,
        series: bool = True,
        name: str | None = None,
        **parameters: Any,
    ) -> None:
        _check_flags("NonReciprocalStack", series=series)
        for argument in sorted(parameters.keys() & {"coupling", "index", "back_index"}):
            raise InputError(
                f"NonReciprocalStack takes no {argument}: its cells face circulators, and not "
                "each other. Leave it out, or use Stack"
            )
        if np.any(parameters.get("bifacial", False)):
            raise InputError(
                "NonReciprocalStack takes no bifacial cells: each needs its mirror, to hand on the "
                "light that it cannot use"
            )
        if "transmittance" in parameters:
            raise InputError(
                "NonReciprocalStack has ideal circulators. For lossy ones, wire each "
                'Circulator(transmittance) yourself, or evolve its "circulator_1.transmittance"'
            )
        parts = _cells("NonReciprocalStack", cells, parameters)
        turns = [Circulator() for _ in parts]
        super().__init__(
            reduce(operator.rshift, turns),
            *(turn.side >> cell for turn, cell in zip(turns, parts, strict=True)),
            ports={"front": turns[0].front, "back": turns[-1].back},
            series=[parts] if series else [],
            name=name,
        )


def _check_flags(kind: str, **flags: object) -> None:
    for argument, flag in flags.items():
        if not isinstance(flag, bool | np.bool_):
            raise InputError(f"{kind} {argument} must be True or False, but is {flag!r}")


def _cells(
    kind: str,
    cells: Iterable[QuantityLike | Component],
    parameters: dict[str, Any],
    index: FloatsLike | None = None,
) -> list[Component]:
    """`cells`, with a `Cell` made for each gap among them."""
    try:
        given = [] if isinstance(cells, str) else list(cells)
    except TypeError:
        given = []
    if not given:
        raise InputError(f'{kind} takes a list of gaps or cells: {kind}(["1.6 eV", "0.94 eV"])')
    if (parameters or index is not None) and all(isinstance(c, Component) for c in given):
        raise InputError(
            f"{kind} uses ready-made cells as they are: give each its own back_index and other "
            "parameters, or list band gaps"
        )
    between: dict[str, Any] = {} if index is None else {"back_index": index}
    return [
        cell
        if isinstance(cell, Component)
        else Cell(cell, **parameters | (between if number < len(given) else {}))
        for number, cell in enumerate(given, start=1)
    ]


def _uncoupled(cell: Component) -> Component:
    if not isinstance(cell, Cell):
        raise InputError(f"Stack coupling=False takes Cells, but has {cell!r} before its last")
    return cell.standing_in(coupling=False)
