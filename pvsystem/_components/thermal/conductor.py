"""`Conductor`: a path for heat."""

from pvsystem._components.fields import in_either
from pvsystem._contract import Component, Numbers, Quantity, State, component, custom

conductance = in_either("W/m^2/K", "W/K", like='"20 W/m^2/K" or "0.5 W/K"', at_least=0)


def conducted(value: Quantity, state: State) -> Numbers:
    """The heat that a `conductance` passes from a body in `state` to its sink, in W."""
    area = 1.0 if "meter" not in dict(value.unit_items()) else state.modes.aperture().area
    return value.m * area * (state.temperature - state.sink_temperature)


@component
class Conductor(Component):
    r"""A path for heat: ``cell.heat >> Conductor("20 W/m^2/K")``.

    It stands for conduction or for convection. Its far end, ``heat_out``, is the surroundings
    unless it is wired on. A body that it touches finds its own temperature, unless it is given one.

    It carries the heat Q, and generates entropy:

    .. math::

        Q = G\,(T_\mathrm{hot} - T_\mathrm{cold}),
        \qquad \sigma = Q \left(\frac{1}{T_\mathrm{cold}} - \frac{1}{T_\mathrm{hot}}\right).

    Parameters
    ----------
    conductance
        G, in W/K; or in W/m²/K, of the area of the first port of the body before it.

    References
    ----------
    Curzon and Ahlborn 1975, for what such paths cost an engine.

    Examples
    --------
    >>> cell = pv.Cell("1.12 eV", ere=0.01)
    >>> wind = pv.Conductor("20 W/m^2/K")
    >>> result = pv.Device(pv.Sun("AM1.5G") >> cell, cell.heat >> wind).solve()
    >>> print(f"{result.efficiency:.1%} at {result[cell].temperature:.0f~P}")
    26.6% at 327 K
    """

    conductance: Quantity = custom(conductance)

    ports = ("heat", "heat_out")

    def conducted_heat(self, state: State) -> Numbers:
        return conducted(self.conductance, state)
