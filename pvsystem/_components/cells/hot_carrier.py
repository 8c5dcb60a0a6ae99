"""`HotCarrierCell`: carriers that keep their heat."""

from collections.abc import Mapping

from pvsystem._components.fields import OptionalQuantity
from pvsystem._components.thermal.conductor import conductance, conducted
from pvsystem._contract import (
    Component,
    Modes,
    Numbers,
    Quantity,
    Solved,
    State,
    Transition,
    component,
    custom,
    parameter,
    photon_energy,
    quantity,
)


@component
class HotCarrierCell(Component):
    r"""Ross and Nozik's cell: the carriers have their own temperature T and chemical potential μ.

    They leave through contacts of one energy ΔE, which give the voltage

    .. math:: qV = \mu\,\frac{T_0}{T} + \Delta E \left(1 - \frac{T_0}{T}\right).

    Each electron takes ΔE out of the carriers, whose balances of number and energy fix μ and T.
    T₀ is the temperature of the lattice: that of the surroundings, unless the port ``heat_out``
    is wired to a conductor or a body. Light enters by ``front``, and ``back`` is a mirror unless
    it is wired.

    Its result's ``temperature`` is the carriers', and it also has their ``chemical_potential``.

    Parameters
    ----------
    bandgap
        The cell is transparent below it.
    contact_energy
        ΔE. By default the solver chooses it along with the voltage, for the most power; the cell
        then has no I-V curve, and needs a load of its own.
    cooling
        The conductance from the carriers to the lattice, in W/m²/K or W/K. By default none.

    References
    ----------
    Ross and Nozik 1982.

    Examples
    --------
    >>> cell = pv.HotCarrierCell("0.7 eV")
    >>> result = pv.Device(pv.Sun("6000 K") >> cell).solve()
    >>> print(f"{result.efficiency:.1%} with carriers at {result[cell].temperature:.0f~P}")
    66.3% with carriers at 4304 K
    """

    bandgap: Quantity = photon_energy()
    contact_energy: OptionalQuantity = parameter("eV", default=None, above=0)
    cooling: OptionalQuantity = custom(conductance, default=None)

    ports = ("front", "back", "heat_out")
    terminal = ("pairs",)
    adiabatic = True

    @property
    def engine(self) -> bool:  # type: ignore[override]
        """Contacts that are free to tune are a Carnot engine on the heat (ΔE − μ) × current."""
        return self.contact_energy is None

    def scattering(self, modes: Modes) -> Mapping[tuple[str, str], Numbers]:
        clear = modes.energy < self.bandgap.m
        if modes.wired("back"):
            return {("front", "back"): clear}
        return {("front", "front"): clear, ("back", "back"): 1.0}

    def transitions(self, modes: Modes) -> Mapping[str, Transition]:
        faces = ("front", "back") if modes.wired("back") else ("front",)
        absorbs = dict.fromkeys(faces, modes.energy >= self.bandgap.m)
        return {"interband": Transition(absorbs, {"pairs": 1})}

    def voltage(self, state: State) -> Numbers:
        potential = super().voltage(state)
        if self.contact_energy is None:
            return potential
        ratio = state.sink_temperature / state.temperature
        return potential * ratio + self.contact_energy.m * (1 - ratio)

    def extracted_energy(self, state: State) -> Numbers | None:
        return None if self.contact_energy is None else self.contact_energy.m

    def conducted_heat(self, state: State) -> Numbers | None:
        return None if self.cooling is None else conducted(self.cooling, state)

    def conversion(self, state: State) -> Numbers:
        return 1 - state.sink_temperature / state.temperature

    def report(self, solved: Solved) -> Mapping[str, object]:
        return {"chemical_potential": quantity(solved.state.potential("pairs"), "eV")}
