"""`Concentrator`: ideal non-imaging optics."""

from collections.abc import Mapping
from typing import Literal

import numpy as np

from pvsystem._components.fields import OptionalProfile
from pvsystem._contract import (
    Aperture,
    Component,
    Field,
    Floats,
    FloatsLike,
    InputError,
    Modes,
    Numbers,
    component,
    parameter,
    profile,
)


@component
class Concentrator(Component):
    r"""A concentrator that conserves étendue, and by default loses nothing.

    It passes the modes that fit its exit and turns back the rest, so diffuse light gains nothing.
    Its ports are ``front`` and ``back``.

    Of a beam with the half-angle θ, in air, it can raise the irradiance by

    .. math:: C = \frac{A_\mathrm{front}}{A_\mathrm{back}} \le \frac{1}{\sin^2\theta},

    which is 46,000 for the sun's disc.

    Parameters
    ----------
    ratio
        The entrance area over the exit area, or ``"max"`` for the most that the étendue of the
        sun's disc allows (1 where there is no beam).
    loss
        The share of the light that it turns into heat, going either way.

    References
    ----------
    Smestad et al. 1990.

    Examples
    --------
    >>> lens = pv.Concentrator([1, 100, 10_000])
    >>> pv.Device(pv.Sun("AM1.5D") >> lens >> pv.Cell("1.12 eV")).solve().efficiency.round(3)
    array([0.332, 0.383, 0.434])
    """

    ratio: Field[FloatsLike, Floats | Literal["max"]] = parameter(above=0, words=("max",))
    loss: OptionalProfile = profile(default=None, measures="absorptance")

    def aperture(self, port: str, entrance: Aperture) -> Aperture:
        limit = 1.0 if entrance.beam is None else entrance.etendue / entrance.beam
        if isinstance(self.ratio, str):
            return entrance.replace(area=entrance.area / limit)
        if entrance.beam is not None and np.count_nonzero(self.ratio > limit):
            ratios, limits = map(np.ravel, np.broadcast_arrays(self.ratio, limit))
            for point in np.flatnonzero(ratios > limits * (1 + 1e-12)):
                raise InputError(
                    f"ratio {ratios[point]:g} is beyond the étendue limit of {limits[point]:.6g} "
                    'for the beam that reaches it: use less, or "max"'
                )
        return entrance.replace(area=entrance.area / self.ratio)

    def scattering(self, modes: Modes) -> Mapping[tuple[str, str], Numbers]:
        return {("front", "back"): 1.0 if self.loss is None else 1 - self.loss(modes.energy)}
