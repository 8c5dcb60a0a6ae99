"""
Letting the library wire a hybrid
=================================

`~pvsystem.explore` is offered two wafers of real silicon and the converters of the reproduced
papers, at 300 suns. No part may reach 1750 K. The number on the command line is its budget of
wirings: the default is a glimpse, and this finds the designs below in a few minutes.

.. code-block:: sh

   python examples/explore_silicon.py 3000
"""

import sys

import matplotlib.pyplot as plt

import pvsystem as pv

light = pv.Sun("AM1.5D") >> pv.Concentrator(300, name="lens")
silicon = pv.MaterialCell("Si", "150 um", name="silicon")
second = pv.MaterialCell("Si", "150 um", name="second")
down = pv.DownConverter("1.2 eV", name="down")
split = pv.SpectralSplitter("1.12 eV", name="split")
cone = pv.AngularSelectiveSurface("5 deg", name="cone")
up = pv.UpConverter(
    front=pv.Band("0.5 eV", "1.12 eV", inside=0.85, outside=0.15),
    back=pv.Band("1.12 eV", inside=0.95, outside=0.05),
    name="up",
)
plate = pv.PMLSC(
    absorption=pv.Band("2.5 eV"),
    emission=pv.Band("1.2 eV", "1.25 eV"),
    photon_yield=2,
    quantum_yield=0.95,
    size="20 cm",
    name="plate",
)
parts = [silicon, second, down, split, cone, up, plate]


def cool_enough(result):
    return all(result[name].temperature < pv.quantity(1750, "K") for name in result)


budget = int(sys.argv[1]) if sys.argv[1:] and sys.argv[1].isdecimal() else 30
print(pv.explore(light, parts, require=cool_enough, budget=budget))

# %%
# What a budget of 3000 finds
# ---------------------------
#
# It finds the first three, and the others are there to compare with. It misses "up reversed", which
# is better than all but its two best. Without a leak the winner's parts run too hot, and a weaker
# lens, which the search was not offered, cools them at a far smaller cost.

front = light >> cone >> down
no_leak = pv.Device(front >> silicon >> up >> second)
designs = {
    "first": pv.Device(front >> silicon >> plate, plate.back >> up >> second),
    "best with no plate": pv.Device(
        front >> silicon >> split, split.high >> up.back >> second.back, split.low >> second
    ),
    "best with one cell": pv.Device(
        front >> silicon >> split, split.high >> up.back, split.low >> up
    ),
    "up reversed": pv.Device(front >> silicon >> up.back >> plate, plate.back >> second),
    "one cell, no up": pv.Device(front >> silicon),
    "filter and cell": pv.Device(light >> cone >> silicon),
    "bare cell": pv.Device(light >> silicon),
    "no leak": no_leak,
    "no leak, 224 suns": no_leak.evolve({"lens.ratio": 224}),
}
results = {label: device.solve() for label, device in designs.items()}
for label, result in results.items():
    hottest = max(result[name].temperature for name in result)
    print(f"{label:23}{result.efficiency:.2%}, and at most {hottest:.0f~P}")

# %%
# First place: the infrared heats a body that lights a second cell
# ----------------------------------------------------------------
#
# Silicon is its own splitter: what it does not absorb heats ``up``, whose back lights the second
# cell. The one filter in front serves twice, since it also keeps in the glow of ``up``'s front.

first = results["first"]
print(first)
first.plot()

# %%
# The plate multiplies nothing here, as no blue light reaches it. It is a leak: what leaves by its
# open edge keeps ``up`` below the limit. Without the filter the body stays too cool to be of use,
# and a reciprocal down-converter gains less than the paper's one-way layer:

unfiltered = pv.Device(light >> down >> silicon >> plate, plate.back >> up >> second).solve()
print(f"No filter: {unfiltered[up].temperature:.0f~P}, and {unfiltered[second].power:.1f~P}")
print(f"Reciprocal: {first.device.evolve({'down.reciprocal': True}).solve().efficiency:.2%}")

# %%
# With ``up`` reversed: the glow goes back to the first cell
# ----------------------------------------------------------
#
# The face that glows above the gap now looks at the first cell, whose current rises. The second
# cell gets only the glow of the other face.

print(results["up reversed"])

# %%
# One cell: more current, at the same voltage
# -------------------------------------------
#
# Auger recombination sets silicon's voltage here, so the filter hardly raises it. What it does is
# send weakly absorbed light back for more passes. The down-converter then splits the blue photons.

for label in ("bare cell", "filter and cell", "one cell, no up"):
    part = results[label][silicon]
    print(f"{label:20}{part.voltage:.4f~P}, {part.current:.0f~P}")
plt.show()
