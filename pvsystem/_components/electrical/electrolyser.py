"""`Electrolyser`: a load that makes fuel."""

from collections.abc import Mapping

import numpy as np

from pvsystem._components.fields import OptionalQuantity
from pvsystem._contract import (
    Array,
    Load,
    Numbers,
    Quantity,
    Solved,
    State,
    component,
    parameter,
    quantity,
)


@component
class Electrolyser(Load):
    r"""A load that stores `voltage` × its current as fuel: ``Series(cell, load=Electrolyser())``.

    It needs an overpotential on top of that voltage V₀, which becomes heat:

    .. math:: V = V_0 + \frac{2kT}{q} \operatorname{asinh} \frac{J}{2 J_0} + J R.

    J is the current per area of the device's source, and T is the ambient temperature.

    Its result also has that ``overpotential``, and ``running``, which is false where its circuit
    is too weak to drive it.

    Parameters
    ----------
    voltage
        The free energy that it stores for each electron. The default is that of splitting water:
        237 kJ/mol at 25 °C, over two electrons.
    exchange_current
        J₀ of the Butler-Volmer equation, for both electrodes as one. By default they cost nothing.
    resistance
        R, times the area, as in ``"2 ohm cm^2"``. By default it has none.

    References
    ----------
    Bolton 1996, for the efficiency of solar fuel, and Keene, Bala Chandran and Ardo 2019.

    Examples
    --------
    >>> cell, load = pv.Cell("1.9 eV"), pv.Electrolyser("1.23 V", "1 A/m^2", "2 ohm cm^2")
    >>> result = pv.Device(pv.Sun("AM1.5G") >> cell, circuits=[pv.Series(cell, load=load)]).solve()
    >>> print(f"{result.efficiency:.1%}, with {result[load].overpotential:.2f~P} lost")
    19.9%, with 0.30 V lost
    """

    reversible_voltage: Quantity = parameter("V", default="1.23 V", above=0, alias="voltage")
    exchange_current: OptionalQuantity = parameter("A/m^2", default=None, above=0)
    area_resistance: OptionalQuantity = parameter(
        "ohm m^2", default=None, at_least=0, alias="resistance"
    )

    def voltage_at(self, current: Array, state: State) -> Numbers:
        density, voltage = current / state.modes.aperture().area, self.reversible_voltage.m
        if self.exchange_current is not None:
            voltage = voltage + 2 * state.kT * np.arcsinh(density / (2 * self.exchange_current.m))
        if self.area_resistance is not None:
            voltage = voltage + density * self.area_resistance.m
        return voltage

    def work_at(self, current: Array, state: State) -> Numbers:
        return self.reversible_voltage.m * current

    def report(self, solved: Solved) -> Mapping[str, object]:
        needed = self.voltage_at(solved.current, solved.state)
        return {
            "overpotential": quantity(needed - self.reversible_voltage.m, "V"),
            "running": solved.current > 0,
        }
