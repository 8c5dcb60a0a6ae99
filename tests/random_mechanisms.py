"""Seeded random devices with triplets, ratchets, hot luminescence, circulators and index layers.

    python tests/random_mechanisms.py 600      # or a first seed and a last one

judges them as the convergence run judges the others.
"""

import sys
import warnings
from unittest import mock

import convergence
from random_devices import Dice

import pvsystem as pv

MECHANISMS = (
    "triplets",
    "ratchet",
    "hot_luminescence",
    "circulators",
    "non_reciprocal_stack",
    "dense_down_converter",
)


class MechanismDice(Dice):
    def triplets(self, end):
        gap = self.gap()
        low = gap * self.rng.uniform(0.4, 0.9)
        layer = pv.TripletUpConverter(
            pv.Band(f"{low} eV", f"{gap * self.pick(1, 1.1)} eV", self.share()),
            pv.Band(f"{gap} eV", self.pick(None, f"{gap * self.log(1.01, 2)} eV"), self.share()),
            triplet_energy=f"{gap * self.rng.uniform(0.42, 0.7)} eV",
            annihilation_rate=f"{self.log(1e5, 1e10)} L/mol/s",
            triplet_lifetime=f"{self.log(1e-6, 1e-1)} s",
            concentration=f"{self.log(1e-4, 3)} mol/L",
            thickness=f"{self.log(1e-8, 1e-2)} m",
            spin_factor=self.share(),
            triplet_yield=self.share(),
            quantum_yield=self.share(),
        )
        cell = self.cell(gap * self.pick(1, self.log(0.8, 1)), back_index=self.pick(1, 1.5, 3.6))
        self.wire(end, *self.pick([cell, layer], [cell, layer], [layer, cell]))
        if self.chance(0.15):
            self.wire(layer.heat, self.pick(self.conductor(), self.engine()))

    def ratchet(self, end):
        gap = self.gap()
        level = gap * self.rng.uniform(0.1, 0.9)
        step = f"{level * self.rng.uniform(0, 0.9)} eV"
        cell = pv.IntermediateBandCell(
            f"{gap} eV", f"{level} eV", self.temperature(), relaxation=step
        )
        self.wire(end, cell, *[self.cell()] * self.chance(0.3))

    def hot_luminescence(self, end):
        gap, kept = self.log(0.1, 2), self.share() / (1 + self.leaky)
        absorber = pv.LuminescentAbsorber(
            f"{gap} eV", kept, self.pick(1, self.log(1, 4)), absorptance=self.share()
        )
        cell = self.cell(gap * self.log(1, 3.5))
        self.wire(end, *[self.angular()] * self.chance(0.7), absorber, cell)
        if self.chance(0.3):
            self.wire(cell, pv.Mirror(1 - self.log(1e-3, 1)))
        if self.chance(0.3):
            self.heat_path(absorber)

    def circulators(self, end):
        for _ in range(self.rng.integers(1, 4)):
            end = self.wire(end, pv.Circulator(self.pick(self.share(), self.band(self.gap()))))
            if self.chance(0.3):
                self.wire(end.side, pv.Absorber(self.band(self.gap())), self.engine())
            elif self.chance(0.9):
                self.wire(end.side, self.any_cell())
        if self.chance(0.4):
            self.wire(end, self.pick(pv.Mirror(self.share()), self.cell()))

    def non_reciprocal_stack(self, end):
        gaps = [self.gap() for _ in range(self.rng.integers(1, 6))]
        cells = [self.cell(gap) for gap in self.pick(gaps, *[sorted(gaps)[::-1]] * 3)]
        self.wire(end, pv.NonReciprocalStack(cells, series=self.chance(0.5)))

    def dense_down_converter(self, end):
        gap, multiplicity = self.gap(), int(self.rng.integers(1, 6))
        layer = pv.DownConverter(
            f"{gap} eV",
            multiplicity,
            self.share(),
            reciprocal=True,
            linewidth=f"{gap * self.log(1e-3, 1)} eV",
            index=self.log(1, 4),
        )
        self.wire(end, layer, self.cell(gap * self.pick(1, self.log(0.7, 1.2))))


def faults(seed):
    """What `convergence.findings` finds wrong with one of these devices."""
    with mock.patch.object(convergence, "CONVERTERS", MECHANISMS):
        found = convergence.findings(seed, MechanismDice)
        return [finding for finding in found if finding != convergence.TRAP]


if __name__ == "__main__":
    warnings.simplefilter("ignore", pv.DataWarning)
    seeds, failed = range(*map(int, sys.argv[1:])), 0
    for seed in seeds:
        for fault in (found := faults(seed)):
            print(seed, MECHANISMS[seed % len(MECHANISMS)], fault, flush=True)
        failed += bool(found)
    print(f"{len(seeds)} devices: {failed} with a fault")
    sys.exit(bool(failed))
