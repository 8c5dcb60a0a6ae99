"""`SpectralSplitter`: a dichroic mirror."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np

from pvsystem._components.fields import check_of
from pvsystem._contract import (
    Component,
    Field,
    Modes,
    Numbers,
    Profile,
    QuantityLike,
    component,
    custom,
    photon_energy,
)
from pvsystem._errors import DataWarning
from pvsystem._light.band import as_profile
from pvsystem._light.curve import Curve

_edge = check_of(photon_energy())


def _edge_or_share(value: Any, name: str) -> Any:
    if callable(value):
        return as_profile(value, name, ("transmittance", "reflectance"))
    return _edge(value, name)


@component
class SpectralSplitter(Component):
    r"""A lossless dichroic mirror. Light of the wrong colour that comes back leaves by ``spare``.

    ::

                  spare
                    |
        front ----- \ ----- high
                    |
                   low

    With s(E) = 1 above the `edge` and 0 below it, these shares pass each way:

    .. math::

        t_\mathrm{front,\,high} = t_\mathrm{low,\,spare} = s,
        \qquad t_\mathrm{front,\,low} = t_\mathrm{high,\,spare} = 1 - s.

    Parameters
    ----------
    edge
        Photons above this energy go between ``front`` and ``high``, the rest between ``front``
        and ``low``. Or a `Band` or a `Curve` of the share that goes to ``high``: the reflectance
        of a long-pass mirror, or ``1 - transmittance``.

    Warns
    -----
    DataWarning
        If a curve sends most of the light to ``high`` at its red end, and to ``low`` at its blue.

    References
    ----------
    Mojiri et al. 2013.

    Examples
    --------
    >>> split = pv.SpectralSplitter("1.73 eV")
    >>> blue, red = split.high >> pv.Cell("1.73 eV"), split.low >> pv.Cell("0.94 eV")
    >>> print(f"{pv.Device(pv.Sun('AM1.5G') >> split, blue, red).solve().efficiency:.1%}")
    46.1%
    """

    edge: Field[QuantityLike | Profile, Any] = custom(_edge_or_share)

    ports = ("front", "high", "low", "spare")

    def validate(self) -> None:
        if not isinstance(self.edge, Curve):
            return
        rows = self.edge.energy.m
        red, *_, blue = self.edge(np.linspace(rows[0], rows[-1], 100)).reshape(10, -1)
        if red.mean() > 0.5 > blue.mean():
            warnings.warn(
                "SpectralSplitter sends the share that its curve gives to the port high, and this "
                "curve favours low photon energies: if it is the share for low, give 1 - curve",
                DataWarning,
                stacklevel=4,
            )

    def edges(self) -> list[Numbers]:
        return super().edges() + (self.edge.edges() if callable(self.edge) else [self.edge.m])

    def scattering(self, modes: Modes) -> Mapping[tuple[str, str], Numbers]:
        high = self.edge(modes.energy) if callable(self.edge) else modes.energy >= self.edge.m
        return {
            ("front", "high"): high,
            ("low", "spare"): high,
            ("front", "low"): 1.0 - high,
            ("high", "spare"): 1.0 - high,
        }
