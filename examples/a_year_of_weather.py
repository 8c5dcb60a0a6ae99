"""
Five converters in a year of weather
====================================

A standard spectrum is one clear moment. Over a year the light changes in colour, direction and
brightness, and each converter answers to that in its own way. The sites are the two typical years
that come with pvlib: sunny Greensboro and cloudy Sand Point.

To be quick, this takes every 37th hour, which visits all times of the day and of the year. Set
``EVERY`` to 1 for all of them.
"""

from importlib.resources import files

import matplotlib.pyplot as plt
import numpy as np

import pvsystem as pv

EVERY = 37
SITES = {"Greensboro, 36° N": "723170TYA.CSV", "Sand Point, 55° N": "703165TY.csv"}


def designs():
    """By name: a device under its standard spectrum, and its mount."""
    sun = pv.Sun("AM1.5G")
    top, silicon = pv.Cell("1.73 eV"), pv.Cell("1.12 eV")
    matched = pv.Parallel(pv.Strips(top, 3), pv.Strips(silicon, 5))

    split = pv.SpectralSplitter("1.12 eV")
    up = pv.UpConverter(
        front=pv.Band("0.5 eV", "1.12 eV", inside=0.85, outside=0.15),
        back=pv.Band("1.12 eV", inside=0.95, outside=0.05),
    )
    hybrid = pv.Device(
        pv.Sun("AM1.5D") >> pv.Concentrator(300) >> split,
        split.high >> silicon,
        split.low >> pv.AngularSelectiveSurface("5 deg") >> up >> silicon.back,
    )
    plate = pv.PMLSC(
        absorption=pv.Band("2.5 eV"),
        emission=pv.Band("1.15 eV", "1.2 eV"),
        photon_yield=2,
        quantum_yield=0.95,
        size="60 cm",
        thickness="5 mm",
    )
    return {
        "1.12 eV cell": (pv.Device(sun >> silicon), "fixed"),
        "tandem in series": (pv.Device(sun >> top >> silicon, series=[(top, silicon)]), "fixed"),
        "voltage-matched": (pv.Device(sun >> top >> silicon, circuits=[matched]), "fixed"),
        "thermal hybrid": (hybrid, "two-axis"),
        "PMLSC": (pv.Device(sun >> plate >> silicon), "fixed"),
    }


sites = [pv.Weather.read(f"{files('pvlib')}/data/{name}")[::EVERY] for name in SITES.values()]
print(f"{'':18}{'standard':>10}", *(f"{site:>19}" for site in SITES))
found = {}
for name, (device, mount) in designs().items():
    years = [pv.energy_yield(device, site, mount, albedo=0.2, aerosol=0.1) for site in sites]
    found[name] = [device.solve().efficiency, *(year.efficiency for year in years)]
    sums = (f"{y.efficiency:9.2%} {EVERY * y.energy.m:5.0f} kWh" for y in years)
    print(f"{name:18}{found[name][0]:10.2%}", *sums)

# %%
# The hybrid is on a two-axis tracker, and its standard is AM1.5D. The others are fixed, and theirs
# is AM1.5G.
#
# - The series tandem is the better one under the standard spectrum. In real light it loses its
#   current match, and the voltage-matched one, in 3 and 5 strips, overtakes it.
# - The hybrid's lens turns back the diffuse light, which a tracker's plane counts as incident.
# - The plate absorbs above 2.5 eV and takes light from every direction. So it gains from skylight,
#   which is blue.

_, ax = plt.subplots(figsize=(8, 3.8), layout="constrained")
places, colours = np.arange(len(found)), ("#66707A", "#E69F00", "#0072B2")
for n, label in enumerate(["standard spectrum", *SITES]):
    heights = [100 * row[n] for row in found.values()]
    bars = ax.bar(places + 0.28 * (n - 1), heights, 0.28, label=label, color=colours[n])
    ax.bar_label(bars, fmt="%.1f", fontsize="small")
ax.set_xticks(places, list(found))
ax.set_ylabel("Efficiency (%)")
ax.legend()
plt.show()
