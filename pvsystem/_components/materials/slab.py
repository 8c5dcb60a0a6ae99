"""How much light a slab absorbs, passes and returns, for each kind of light trapping.

`depth` is αd, and `n` the slab's index. No face reflects the light that reaches it from outside.
Textures go by the ratios of the indices alone, so their étendues are in units of the front's.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import expn

from pvsystem._contract import Array, Modes, Numbers

KINDS = ("lambertian", "4n2", "mirror", "single pass")
TEXTURED = KINDS[:2]

_OPAQUE = 40.0  # an optical depth that lets nothing through, to rounding
_THIN = 1e-5  # below this depth 1 − 2E₃ loses digits, and its series does not

Routes = dict[tuple[str, str], Numbers]


class Slab(NamedTuple):
    """The shares that it absorbs by face, and its routes, as a component declares them."""

    absorbs: dict[str, Array]
    scattering: Routes
    diffusion: Routes
    withheld: Numbers = 0.0
    """The étendue, in units of air's, that it returns and ought to pass."""


def absorptance(kind: str, depth: Array, n: Numbers) -> Array:
    """The share that it absorbs at its front from air, with no light let in behind."""
    if kind == "4n2":
        return depth / (depth + 1 / (4 * n**2))
    if kind == "lambertian":
        once = _diffuse_pass(depth)
        twice = once * (2 - once)
        return twice / (twice + (1 - twice) / n**2)
    return -np.expm1(-depth * (2 if kind == "mirror" else 1))


def closed(kind: str, depth: Array, n: Numbers, modes: Modes) -> Slab:
    """A slab that absorbs at its front alone. The rest goes on if it can, or is returned."""
    before, passing = modes.aperture("front").index, modes.wired("back")
    absorbed = absorptance(kind, depth, n / before)
    if kind not in TEXTURED and np.any(before > 1):
        absorbed = np.where(_oblique(modes), _slanted(2 * depth, n, 1, before**2), absorbed)
    rest: Routes = {("front", "back" if passing else "front"): 1 - absorbed}
    mirror: Routes = {("back", "back"): absorbed if passing else 1.0}
    if kind in TEXTURED:
        return Slab({"front": absorbed}, mirror, rest)
    return Slab({"front": absorbed}, mirror | rest, {})


def opened(kind: str, depth: Array, n: Numbers, modes: Modes) -> Slab:
    """A slab with its mirror taken away. With one wired behind it, it is `closed` again."""
    if kind not in TEXTURED:
        return _planar(depth, n, modes)
    before = modes.aperture("front").index
    # The étendues of the medium behind, of the slab, and that through which its back leaks.
    behind, inside = (modes.aperture("back").index / before) ** 2, (n / before) ** 2
    leak = np.minimum(behind, inside)
    if kind == "4n2":
        total = 4 * inside * depth + 1 + leak
        front = back = 4 * inside * depth / total
        passed = leak / total
    else:
        lost = _diffuse_pass(depth)
        escape_front, escape_back = 1 / np.maximum(inside, 1), leak / inside
        left = 1 - lost
        rounds = 1 - left**2 * (1 - escape_front) * (1 - escape_back)
        front = lost * (1 + left * (1 - escape_back)) / rounds
        back = lost * (1 + left * (1 - escape_front)) / rounds
        passed = left * escape_back / rounds
    # A diffuse route to a rarer medium turns back what does not fit, so its share is greater.
    # It cannot exceed what the front leaves: the rest is then returned in place of passed.
    wanted = passed / np.minimum(behind, 1)
    passed, shared = np.minimum(wanted, 1 - front), modes.etendue("front") > 0
    found = _textured(front, back * leak / behind, passed, np.maximum(behind, 1), shared)
    return found._replace(withheld=(wanted - passed) * behind * before**2)


def _textured(front: Array, back: Array, passed: Array, behind: Numbers, shared: Array) -> Slab:
    """The routes that give these shares for diffuse light.

    A diffuse route from a dense medium turns back whatever does not fit the front. Where that is
    more than the slab returns, some of the light that it passes has to keep its direction.
    """
    returned = np.maximum(1 - back - passed / behind, 0)
    routes: Routes = {("front", "front"): np.maximum(1 - front - passed, 0)}
    if np.all(behind == 1):
        routes |= {("front", "back"): passed, ("back", "back"): returned}
        return Slab({"front": front, "back": back}, {}, routes)
    unfit = 1 - 1 / behind
    spread = np.where(passed * unfit > returned, returned / np.maximum(unfit, 1e-300), passed)
    straight = (passed - spread) * shared
    routes |= {
        ("front", "back"): spread,
        ("back", "back"): np.maximum(returned - spread * unfit, 0),
    }
    by_zone = np.where(passed > spread, np.maximum(1 - spread - straight, 0), back)
    return Slab({"front": front, "back": by_zone}, {("front", "back"): straight}, routes)


def _planar(depth: Array, n: Numbers, modes: Modes) -> Slab:
    """One pass for the light that fits both faces, and two for that which one face turns back.

    The pass is straight for the rays that air would hold, and slanted for the others.
    """
    once = -np.expm1(-depth)
    before, behind = (modes.aperture(port).index ** 2 for port in ("front", "back"))
    if np.all(before == 1) and np.all(behind == 1):
        return Slab({"front": once, "back": once}, {("front", "back"): 1 - once}, {})
    rare, dense = np.minimum(before, behind), np.maximum(before, behind)
    shared, oblique = (modes.etendue("front") > 0) & (modes.etendue("back") > 0), _oblique(modes)
    once = np.where(oblique, _slanted(depth, n, 1, rare), once)
    entering = np.where(oblique, _slanted(np.full_like(depth, _OPAQUE), n, 1, rare), 1)
    absorbed = np.where(shared, once, _slanted(2 * depth, n, rare, dense))
    passed = np.maximum(entering - once, 0) * shared
    returned = np.maximum(1 - absorbed - passed, 0)
    routes: Routes = {(face, face): returned for face in ("front", "back")}
    return Slab({"front": absorbed, "back": absorbed}, routes | {("front", "back"): passed}, {})


def _oblique(modes: Modes) -> Array:
    """Whether each zone is one of the front's that air would not hold."""
    front, widths = modes.aperture("front"), modes.etendue("front")
    return (widths > 0) & (np.cumsum(widths, axis=-2) - widths / 2 > front.etendue / front.index**2)


def _slanted(depth: Array, n: Numbers, low: Numbers, high: Numbers) -> Array:
    """The share that one pass absorbs of the rays whose n² sin²θ is between `low` and `high`."""
    # The squared cosines within the slab of the least and the most oblique of those rays.
    cosines = (np.maximum(1 - etendue / n**2, 1e-300) for etendue in (low, high))
    least, most = (square * _diffuse_pass(depth / np.sqrt(square)) for square in cosines)
    return np.clip((least - most) * n**2 / np.maximum(high - low, 1e-300), 0, 1)


def _diffuse_pass(depth: Array) -> Array:
    """1 − 2E₃(αd): the share of Lambertian light that one pass absorbs."""
    depth = np.minimum(depth, _OPAQUE)
    series = depth * (2 + depth * (np.log(np.maximum(depth, 1e-300)) + np.euler_gamma - 1.5))
    return np.where(depth < _THIN, series, 1 - 2 * expn(3, depth))
