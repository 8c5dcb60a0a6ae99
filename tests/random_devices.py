"""Seeded random devices of every mechanism, over the whole range that the solver claims."""

from functools import cache
from typing import NamedTuple

import numpy as np
from random_materials import wire_materials
from random_plates import random_plate

import pvsystem as pv


class Design(NamedTuple):
    chains: list
    series: list
    ambient: str
    circuits: list

    def device(self):
        connected = {"series": self.series, "circuits": self.circuits}
        return pv.Device(*self.chains, **connected, ambient=self.ambient)


class Dice:
    """Draws one device. `area`, `dark` and `leaky` change nothing else about it.

    A leaky one has no ideal cell or converter, so that nothing in it can trap carriers for good.
    """

    def __init__(self, seed, area=1.0, dark=False, one_way=False, leaky=False):
        self.rng = np.random.default_rng(seed)
        self.area, self.dark, self.one_way = f"{area} m^2", dark, one_way
        self.leaky = leaky
        self.ambient = self.kelvin(200, 400) if self.chance(0.3) else "300 K"
        self.chains, self.series, self.circuits = [], [], []

    def design(self, converter=None):
        end = self.source()
        for _ in range(self.rng.integers(3)):
            end = self.wire(end, self.optic())
        getattr(self, converter or self.pick(*CONVERTERS))(end)
        return Design(self.chains, self.series, self.ambient, self.circuits)

    def chance(self, probability):
        return bool(self.rng.random() < probability)

    def pick(self, *options):
        return options[self.rng.integers(len(options))]

    def log(self, low, high):
        return float(np.exp(self.rng.uniform(np.log(low), np.log(high))))

    def kelvin(self, low, high):
        return f"{self.log(low, high)} K"

    def gap(self):
        return self.log(0.1, 4)

    def share(self):
        return self.pick(1.0, self.rng.uniform(0.05, 1))

    def band(self, low, high=None):
        inside, outside = self.share(), self.pick(0.0, self.rng.uniform(0, 0.2))
        return pv.Band(f"{low} eV", high and f"{high} eV", inside, outside)

    def temperature(self):
        drawn = self.kelvin(50, 1000) if self.chance(0.4) else None
        return None if self.dark else drawn

    def wire(self, end, *parts):
        for part in parts:
            self.chains.append(end >> part)
            end = part
        return end

    def source(self):
        kind, hot = self.rng.random(), self.kelvin(600, 3000)
        if kind < 0.08:
            return pv.HotBody(self.ambient if self.dark else hot, self.share(), self.area)
        if kind < 0.13:
            cold = self.kelvin(100, 290)
            return pv.Sky(self.ambient if self.dark else cold, area=self.area)
        standards = map(pv.Spectrum.standard, ("AM0", "AM1.5G", "AM1.5D"))
        spectrum = self.pick(*standards, pv.Spectrum.blackbody(self.kelvin(3000, 7000)))
        suns = self.pick(0.0, 1e-6, self.log(1e-6, 1), 1.0, 1.0, 1.0, 1.0) * (not self.dark)
        if self.chance(0.1):
            return pv.Sun(spectrum * suns, "90 deg", self.area)
        sun = pv.Sun(spectrum * suns, area=self.area, geometry=self.pick("flat", "flat", "sphere"))
        return self.wire(sun, pv.Concentrator(self.pick(1, "max", self.log(1, 46000))))

    def optic(self):
        return getattr(self, self.pick(*OPTICS))()

    def angular(self):
        band = self.pick(1, pv.Band(f"{self.gap()} eV"))
        return pv.AngularSelectiveSurface(f"{self.log(0.267, 90)} deg", band, self.share())

    def filter(self):
        # A perfect reflector could trap all of a cell's emission, which leaves no steady state.
        low, reflectance = self.gap(), 1 - self.log(1e-4, 1)
        return pv.Filter(self.band(low, self.pick(None, low * self.log(1.01, 3))), reflectance)

    def diffuser(self):
        return pv.Diffuser(self.share(), self.share())

    def down_converter(self):
        reciprocal = self.chance(0.5) or not self.one_way
        multiplicity, backscatter = int(self.rng.integers(1, 6)), self.pick(0, self.rng.random())
        if not reciprocal:  # some light must leave backwards, or it may be trapped for good
            backscatter = self.rng.uniform(0.05, 0.5)
        if self.leaky:
            backscatter = max(backscatter, 0.05)
        return pv.DownConverter(
            f"{self.gap()} eV", multiplicity, self.share(), reciprocal, backscatter
        )

    def down_shifter(self):
        low = self.gap()
        emission = pv.Band(f"{low} eV", f"{low * 1.1} eV", self.log(1e-3, 1))
        pump = pv.Band(f"{low * self.log(1.1, 2)} eV", inside=self.share())
        return pv.DownShifter(pump, emission, self.share() / (1 + self.leaky))

    def cell(self, gap=None, **given):
        extras = {
            "ere": self.log(1e-6, 1),
            "bifacial": True,
            "absorptance": self.share(),
            "series_resistance": f"{self.log(1e-3, 10)} ohm cm^2",
            "shunt_resistance": f"{self.log(1e2, 1e7)} ohm cm^2",
            "multiplicity": int(self.rng.integers(2, 6)),
        }
        chosen = {key: value for key, value in extras.items() if self.chance(0.2)}
        models = ("brendel", "abrams", "werner") if self.one_way else ("brendel",)
        chosen |= {"temperature": self.temperature(), "multiplication": self.pick(*models)}
        if self.leaky:
            chosen.setdefault("ere", 0.5)
        return pv.Cell(f"{gap or self.gap()} eV", **chosen | given)

    def single(self, end):
        cell = self.wire(end, self.cell())
        if self.chance(0.2):
            self.wire(cell, pv.Mirror(self.share()))

    def stack(self, end):
        gaps = [self.gap() for _ in range(self.rng.integers(2, 6))]
        index = self.pick(1, self.log(1, 4))
        cells = [
            self.cell(gap, back_index=index) for gap in self.pick(gaps, *[sorted(gaps)[::-1]] * 3)
        ]
        self.wire(end, *cells)
        if self.chance(0.6):
            self.series.append(cells)

    def hybrid(self, end):
        gap = self.gap()
        split, cell = self.wire(end, pv.SpectralSplitter(f"{gap} eV")), self.cell(gap)
        up = pv.UpConverter(self.band(gap * self.rng.uniform(0.1, 0.9), gap), self.band(gap))
        self.wire(split.high, *[self.angular()] * self.chance(0.3), cell)
        self.wire(split.low, *[self.angular()] * self.chance(0.8), up, cell.back)

    def intermediate_band(self, end):
        gap = self.gap()
        level = gap * self.rng.uniform(0.1, 0.9)
        self.wire(end, pv.IntermediateBandCell(f"{gap} eV", f"{level} eV", self.temperature()))

    def electronic_up_converter(self, end):
        gap = self.gap()
        level = gap * self.rng.uniform(0.2, 0.8)
        relaxation = self.pick(0, level * self.rng.uniform(0, 0.5))
        up = pv.ElectronicUpConverter(f"{gap} eV", f"{level} eV", f"{relaxation} eV")
        self.wire(end, self.cell(gap), up)

    def hot_carrier(self, end):
        self.wire(end, pv.HotCarrierCell(f"{self.gap()} eV"))

    def thermophotovoltaic(self, end):
        gap = self.gap()
        emitter = self.band(gap, self.pick(None, gap * self.log(1.01, 2)))
        body = pv.AbsorberEmitter(self.band(self.gap()), emitter, self.log(1, 100))
        self.wire(end, body, self.cell(gap), pv.Mirror(self.pick(1, 0.95)))

    def solar_thermal(self, end):
        absorber = pv.Absorber(self.band(self.gap()))
        self.wire(end, absorber, pv.HeatEngine(self.share()))

    def hot_cell(self, end):
        cell = self.wire(end, self.cell())
        self.wire(cell.heat, pv.HeatEngine(self.share()))
        if self.chance(0.5):
            self.wire(cell, pv.Absorber(), pv.HeatEngine(self.share()))

    def plate(self, end):
        plate = self.wire(end, random_plate(self.rng, measured=False))
        self.wire(plate, self.cell(self.log(0.4, 1.6)))
        if self.chance(0.5):
            self.wire(plate.back, self.cell())

    real_materials = wire_materials

    def thermoradiative(self, end):
        warm = self.kelvin(300, 1000)
        self.wire(end, pv.ThermoradiativeCell(f"{self.gap()} eV", None if self.dark else warm))

    def conductor(self):
        return pv.Conductor(f"{self.pick(0, *[self.log(1e-2, 1e5)] * 7)} W/m^2/K")

    def engine(self):
        return self.pick(pv.HeatEngine(self.share()), pv.Thermoelectric(self.log(0.1, 10)))

    def heat_path(self, body):
        """Leave a body insulated, or give its heat to conductors and engines."""
        path = self.pick("", "c", "c", "e", "e", "ce", "ec", "cec")
        links = [self.conductor() if link == "c" else self.engine() for link in path]
        self.wire(body.heat, *links)
        if path == "e" and self.chance(0.4):
            self.wire(body.heat, self.conductor())

    def circuit(self, cells):
        """Some nest of series and parallel connections, with some cells in strips."""
        if len(cells) == 1:
            return pv.Strips(cells[0], self.log(0.5, 4)) if self.chance(0.3) else cells[0]
        cut = self.rng.integers(1, len(cells))
        kind = self.pick(pv.Series, pv.Parallel)
        return kind(self.circuit(cells[:cut]), self.circuit(cells[cut:]))

    def electrolyser(self, volts=None):
        exchange, resistance = f"{self.log(1e-6, 1e3)} A/m^2", f"{self.log(0.01, 100)} ohm cm^2"
        losses = self.pick(None, exchange), self.pick(None, resistance)
        return pv.Electrolyser(f"{volts or self.log(0.2, 3)} V", *losses)

    def measured_cell(self, **given):
        eqe = _eqe(int(self.rng.integers(8)))
        extras = {"ere": self.log(1e-5, 1), "shunt_resistance": f"{self.log(1e2, 1e7)} ohm cm^2"}
        chosen = {key: value for key, value in extras.items() if self.chance(0.4)}
        chosen |= {"temperature": None if self.dark or self.chance(0.7) else self.kelvin(200, 500)}
        return pv.MeasuredCell(eqe, "measured", transmittance=self.share(), **chosen | given)

    def any_cell(self):
        if self.chance(0.75):
            return self.cell()
        if self.chance(0.3):
            return self.measured_cell()
        gap = self.gap()
        level = gap * self.rng.uniform(0.1, 0.9)
        cell = pv.IntermediateBandCell(f"{gap} eV", f"{level} eV", self.temperature())
        return pv.Cell(f"{gap} eV", ere=0.5) if self.leaky else cell

    def insulated_diode(self, end):
        absorber, gap = self.wire(end, pv.Absorber(self.band(self.gap()))), self.gap()
        diode = self.cell(gap, temperature="free")
        cell = self.cell(self.pick(gap, gap * self.log(0.5, 1.2)))
        self.chains += [absorber.heat >> diode.heat, diode.front >> cell.front]
        if self.chance(0.2):
            self.wire(diode.heat, self.pick(self.conductor(), self.engine()))
        if self.chance(0.2):
            self.circuits.append(self.pick(pv.Series, pv.Parallel)(diode, cell))

    def free_cell(self, end):
        cell = self.wire(end, self.cell(temperature="free"))
        self.heat_path(cell)
        if self.chance(0.3):
            behind = self.wire(cell, self.pick(pv.Absorber(), self.cell(temperature="free")))
            self.wire(behind.heat, self.pick(cell.heat, self.conductor(), self.engine()))
        if not self.chance(0.8):
            volts = cell.bandgap.m * self.rng.uniform(0.1, 0.9)
            self.circuits.append(pv.Series(cell, load=self.electrolyser(volts)))

    def mixed_string(self, end):
        split, cells = self.wire(end, pv.SpectralSplitter(f"{self.gap()} eV")), []
        for port in (split.high, split.low):
            cells += (row := [self.any_cell() for _ in range(self.rng.integers(1, 3))])
            last = self.wire(port, *row)
            if self.chance(0.3):
                self.wire(last, pv.Absorber(self.band(self.gap())), pv.HeatEngine(self.share()))
        strung = [cell for cell in cells if self.chance(0.7)]
        self.series.append([strung[n] for n in self.rng.permutation(len(strung))])

    def shunted(self, end):
        gaps = sorted((self.gap() for _ in range(self.rng.integers(1, 4))), reverse=True)
        cells = [self.cell(g, shunt_resistance=f"{self.log(1, 1e8)} ohm cm^2") for g in gaps]
        self.wire(end, *cells)
        self.series.append(cells)

    def measured(self, end):
        cells = [self.measured_cell(), *[self.cell()] * self.chance(0.5)]
        self.wire(end, *cells)
        if self.chance(0.5):
            self.series.append(cells)

    def loop(self, end):
        """Both outputs of a splitter lead to the two ends of one row of parts."""
        split = self.wire(end, pv.SpectralSplitter(f"{self.gap()} eV"))
        others = self.filter, self.diffuser, self.down_shifter, self.any_cell
        row = [self.any_cell(), *(self.pick(*others)() for _ in range(self.rng.integers(3)))]
        if self.chance(0.4):
            row.append(pv.UpConverter(self.band(self.gap()), self.band(self.gap())))
        self.wire(split.high, *row, split.low)
        if self.chance(0.4):
            self.wire(split.spare, self.pick(pv.Mirror(self.share()), self.cell()))

    def network(self, end):
        gaps = sorted((self.gap() for _ in range(self.rng.integers(1, 5))), reverse=True)
        cells = [self.cell(gap, coupling=self.chance(0.7)) for gap in gaps]
        self.wire(end, *cells)
        load = self.electrolyser() if self.chance(0.4) else None
        self.circuits.append(pv.Series(self.circuit(cells), load=load))

    def hot_contacts(self, end):
        gap = self.gap()
        contact = f"{gap + self.log(0.01, 2)} eV"
        cooling = self.pick(None, f"{self.log(1e-4, 1e4)} W/m^2/K")
        hot = self.wire(end, pv.HotCarrierCell(f"{gap} eV", contact, cooling))
        if self.chance(0.3):
            cell = self.wire(hot, self.cell(gap * self.log(0.3, 1)))
            self.series += [[hot, cell]] * self.chance(0.5)


@pv.component
class PinchedEngine(pv.Component):
    """An engine that stalls with less than 40 K across it."""

    ports = ("heat", "heat_out")
    engine = True

    def conversion(self, state):
        return 0.7 * (1 - (state.sink_temperature + 40) / state.temperature)


class ColdDice(Dice):
    """Draws the same kinds under a cold sky and nothing else, and some engines that stall."""

    def source(self):
        return pv.Sky(self.kelvin(3, 200))

    def engine(self):
        return self.pick(super().engine(), super().engine(), PinchedEngine())


@cache
def _eqe(number):
    """One of a few coarse EQEs, with an exponential tail."""
    gap, width = 0.6 + 0.2 * number, 0.008 + 0.002 * (number % 4)
    above = np.append(np.linspace(-14, 4, 19) * width, [0.3, 0.8, 1.5, 1.6])
    eqe = (0.9 - 0.2 * above) / (1 + np.exp(-above / width)) * (above < 1.6)
    return pv.Curve(pv.quantity(gap + above, "eV"), np.minimum(eqe, 1))


OPTICS = ("angular", "angular", "filter", "diffuser", "down_converter", "down_shifter")
CONVERTERS = (
    "single",
    "stack",
    "hybrid",
    "intermediate_band",
    "electronic_up_converter",
    "hot_carrier",
    "thermophotovoltaic",
    "solar_thermal",
    "hot_cell",
    "thermoradiative",
    "plate",
    "insulated_diode",
    "free_cell",
    "mixed_string",
    "shunted",
    "measured",
    "loop",
    "network",
    "hot_contacts",
)
