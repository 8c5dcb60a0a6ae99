"""`UpConverter` and `AbsorberEmitter`: heated by light on one face, glowing from the other."""

from collections.abc import Mapping

from pvsystem._components.reporting import ratio, total
from pvsystem._contract import (
    Aperture,
    Component,
    Floats,
    Modes,
    Numbers,
    Profile,
    Solved,
    component,
    parameter,
    profile,
)


@component
class UpConverter(Component):
    r"""Boriskina and Chen's thermal up-converter: an opaque body that only light can cool.

    It reflects what it does not absorb. Its ports are ``front`` and ``back``.

    Its result also has ``gross_efficiency``, the paper's Eq. 5: the power that the back emits
    within its absorption band, over the power that others send to the front. That counts light
    which a cell sent to the back and gets again, so it can exceed 1. ``net_efficiency`` does not.

    Each face f has an absorptance a, and gets light of occupation n in the étendue U. The
    temperature T is that at which they balance:

    .. math::

        \sum_f \iint a_f\,\frac{2 E^3}{h^3 c^2}
            \left[n_f - \frac{1}{e^{E/kT} - 1}\right] dE\,dU = 0.

    Parameters
    ----------
    front, back
        The absorptance of each face.

    References
    ----------
    Boriskina and Chen.

    Examples
    --------
    Infrared light heats it, and it glows above the gap of the cell behind it.

    >>> up = pv.UpConverter(front=pv.Band("0.6 eV", "1.1 eV"), back=pv.Band("1.1 eV"))
    >>> sunlight = pv.Sun("AM1.5D") >> pv.Concentrator(1000)
    >>> result = pv.Device(sunlight >> up >> pv.Cell("1.1 eV")).solve()
    >>> print(f"{result[up].temperature:.0f~P}, {result.power:.0f~P} from the cell")
    1645 K, 12 W from the cell
    """

    front_absorptance: Profile = profile(alias="front", measures="absorptance")
    back_absorptance: Profile = profile(alias="back", measures="absorptance")

    adiabatic = True

    def aperture(self, port: str, entrance: Aperture) -> Aperture:
        return entrance.replace(beam=None)

    def scattering(self, modes: Modes) -> Mapping[tuple[str, str], Numbers]:
        return {
            ("front", "front"): 1 - self.front_absorptance(modes.energy),
            ("back", "back"): 1 - self.back_absorptance(modes.energy),
        }

    def report(self, solved: Solved) -> Mapping[str, object]:
        absorptance = self.back_absorptance(solved.state.modes.energy)
        # Its band is where the back absorbs at least half as well as at best.
        useful = absorptance >= absorptance.max(axis=0) / 2
        emitted = total(useful * solved.emitted("back").power)
        recycled = total(useful * absorptance * solved.incoming("back").power)
        supplied = total(solved.supplied("front").power)
        return {
            "gross_efficiency": ratio(emitted, supplied),
            "net_efficiency": ratio(emitted - recycled, supplied),
        }


@component
class AbsorberEmitter(UpConverter):
    r"""The intermediate body of solar thermophotovoltaics, whose emitter may be the larger face.

    Its balance is that of `UpConverter`, with the étendues

    .. math:: U_\mathrm{back} = \mathrm{area\_ratio} \times U_\mathrm{front}.

    Parameters
    ----------
    front, back
        The absorptance of the absorber and of the emitter.
    area_ratio
        The emitter's area over the absorber's.

    References
    ----------
    Spirkl and Ries 1985.

    Examples
    --------
    >>> body = pv.AbsorberEmitter(front=1, back=pv.Band("0.7 eV", "0.8 eV"), area_ratio=50)
    >>> sunlight = pv.Sun("AM1.5D") >> pv.Concentrator(2000)
    >>> result = pv.Device(sunlight >> body >> pv.Cell("0.7 eV")).solve()
    >>> print(f"{result.efficiency:.1%} at {result[body].temperature:.0f~P}")
    57.1% at 1650 K
    """

    area_ratio: Floats = parameter(default=1, above=0)

    def aperture(self, port: str, entrance: Aperture) -> Aperture:
        return entrance.replace(area=entrance.area * self.area_ratio, beam=None)
