"""The numbers that steer the search, with reasons. Steps are in the solver's coordinates.

They decide whether and how soon a steady state is found, not its figures. Each safeguard has
a device in ``tests/core/test_safeguards.py`` that fails once it is switched off.
"""

# When to stop

CONVERGED = 1e-5
"""The size of the last step. It is still taken, which leaves an error near its square."""

CLOSE = 0.5
"""Within a step of this size the balances are nearly linear, and the loads may move on."""

ROUNDING = 1e-14
"""A residual or a gain in power this small beside its terms is rounding, and steers nothing."""

SOLVED = 100.0
"""The last step's linear equations are held to this many times less error than the true ones."""

RESTING = 1e-12
"""A device whose balances close this well in equilibrium is in the dark, and is left alone."""

MOST_STEPS = 300
"""Of one stage. Nearly every device needs fewer than 20."""

THOROUGH_STEPS = 8
"""For this long even a load too faint to change the total power is moved towards its best."""

LAST_DIGIT = 1e-13
"""After those, a load stays if its best is this near. It would only hop between two floats, and
the heat of a dark shunt change sign each time."""

LONG_CLIMB = 40
PLATEAU = 1e-8
"""After that many steps, a gain of this share of the power no longer counts. In a trap the power
only creeps towards its limit, while the balances become too flat to close."""

# The Newton step

UNSURE = 1e-6
"""Finite differences give a slope or a curvature to within this share of the slope."""

STEEPEST = 100.0
"""No emission grows faster with its coordinate. A larger exponent is noise, and would shorten each
step to a crawl."""

MOST_WORTH = 100.0
"""In W for an ampere or a watt. A larger multiplier is that of nearly singular balances, and must
not make all of the power pass for their rounding."""

PIVOT = 1e-3
"""A load's condition is divided by this share of its size, so that elimination takes it first and
leaves no rounding in it."""

LEAST_SLOPE = 1e-60
"""Of a balance's scale. A body whose emission underflows must not make the equations singular.
No slope is less than the faintest flow either, or such a body would bound each move of a load."""

FAINT_SLOPE = 1e-11
"""Of the other slopes in its balance. Their rounding must not decide how a dark reservoir moves."""

LOAD_LINE = 1.0
"""The resistor through which a circuit on a line is held, over its voltage per current."""

FOLLOWING = 2.0
"""Beyond a step of this size, a coordinate that a voltage ties to others is found a second time."""

UNDERFLOW = -700.0
"""Below this coordinate nothing is emitted, so a cold cell that must brighten starts from here."""

LONGEST_FALL = 100.0
"""Beyond doubling its depth. A cell that has stopped emitting has no slope to say how far to go."""

LONGEST_RISE = 2.0
"""Beyond the ceiling, where a voltage has stopped changing and nothing else limits the step. A leap
would end among glows so bright that their rounding drowns all other flows."""

LONGEST_WARMING = 20.0
"""A factor of two in temperature, over which thermal emission changes its very shape. The
start may take two such steps at once."""

RUNAWAY = 600.0
"""No bright cell gets hotter than this, which is 5 × 10⁸ times the ambient. Its voltage would drown
in the rounding of kT, and if it runs away it would seem to find its balance."""

RUNAWAY_STEP = 10.0
"""Where a hotter body would gain still more heat, Newton's step points away from the steady state.
The body goes this far the way that its balance pushes it instead."""

# Moving the loads

WIDEST_RADIUS = 64.0
"""The trust radius starts out this wide, which spans from darkness to full sunlight."""

RETREAT = 0.25
"""After a step that lost power, or left no steady state, the next is this much shorter."""

WIDENING = 2.0
"""After a step to more power than any before it, the radius grows by this factor."""

SWINGS = 3
"""After this many turns without closing the balances, the search takes steps in time instead."""

HALVING = 0.5
"""A temperature that turns round may next go this share as far, which brackets its balance."""

REGROWTH = 1.5
"""One that keeps its direction may next go this much further."""

INERTIA = 2.0
"""In those each reservoir resists change, by this times the largest net gain of any."""

PATIENCE = 20
"""The steps that the balances get to close again after the loads have moved. Each failure adds as
many."""

TRAPPED = 1e30
"""A reservoir at its ceiling that is asked for a step this long cannot emit what it gains. The
search goes back at once, without that patience."""

COUPLED = 1.5
"""Loads that are each this near to their own peak take a joint step, which follows ridges."""

POWER_KNOWN = 0.01
"""The loads move on only once closing the balances would change the power by less than this."""

DECISIVE = 1e-3
"""An engine or a load is stopped or started only once the balances close as well as this."""

# Where to start

DRIVEN_STARTS = (-6.0, 1.0)
"""Coordinates at which cells also start, as if they were driven as lamps: each circuit at the first
in every combination, and all together at the second, which is next to the ceiling."""

GENTLE_START = 0.01
"""In A for each watt of heat: a lamp that a body can bear. From the dark, the way to its peak may
be a narrow ridge on which the power is too faint to see."""

LAMP_STEPS = 80
"""After this many, they go on with their lines. At a given brightness a circuit may have no steady
state near its peak, and the states that nearly close there show a power that is not real."""

REVERSED_START = 6.0
"""How far below equilibrium all cells also start. So dark, they keep heat from passing them."""

CHILLED_START = 0.1
"""Of its sink's temperature: where an engine's body also starts if it loses heat. Whatever warms it
in the middle of that range may hide a peak at the cold end."""

MOST_STARTS = 32
"""Where there are more combinations of starts than this, a fixed sample of them is taken."""

SCATTERED_STARTS = 32
"""Where those starts lead nowhere, the search begins again from this many scattered ones."""

HOTTEST_START = 20.0
"""Their temperatures reach this multiple of the ambient, which is about the sun's."""

COLDEST_START = 0.01
"""A second set of them reaches down to this multiple, which is that of space. Each step of a body
that cools by its glow alone dims it by a factor of e, and a cold sky may be 500 of those away."""

CEILING = 3.0
"""Beyond this coordinate a voltage is within 10⁻⁹ kT of its ceiling. If its cell's glow all comes
back, that is a plateau and no peak, so the climb is repeated from below."""

SAME_CEILING = 1e-8
"""In eV. Two circuits whose ceilings are this close may act as a heat pipe, so with an engine they
get the scattered starts too."""

HEAD_START = 40
"""The steps that a lower trial gets to overtake one that has reached its peak. It gets as many
again each time that it has made up half of the difference."""

# Optics that follows a temperature

AGREED = 1e-7
"""The share by which a temperature may differ from the one that its optics was taken at."""

MOST_ROUNDS = 40
"""Of solving again with new optics."""

PREMIUM = 0.05
"""As a share of the power at stake: the worth of a gap that moves by 2 meV/K, in a cool cell."""

WIDEST_PREMIUM = 16.0
"""Times that. A cell that hardly loses heat but by its glow can gain so much."""

NEGLIGIBLE = 1e-4
"""No scan is made if that premium gains less than this share of the power. A real semiconductor
gains a hundredth of what it does."""

SCANS = (63, 9, 9, 9)
"""The premiums in each scan, with the last one's best in the middle. The first has to resolve the
bands of a real spectrum."""
