"""The closed-form Bose integrals against mpmath."""

import mpmath
import numpy as np
import pytest

from pvsystem import _bose


@pytest.mark.parametrize("z", [1e-200, 1e-9, 0.01, 0.69, 0.70, 1, 3, 8, 20, 40, 300])
@pytest.mark.parametrize(("edge", "kT"), [(1.1, 0.025), (0.01, 0.5)])
def test_tails_match_polylogarithms(z, edge, kT):
    with mpmath.workdps(250):
        w = mpmath.exp(-mpmath.mpf(z))
        first = -mpmath.log(1 - w)
    li = [first, *(mpmath.polylog(s, +w).real for s in (2, 3, 4))]
    x = edge / kT
    photons = kT**3 * (x**2 * li[0] + 2 * x * li[1] + 2 * li[2])
    power = kT**4 * (x**3 * li[0] + 3 * x**2 * li[1] + 6 * x * li[2] + 6 * li[3])
    found = _bose.tails(edge, np.array([float(z)]), kT)[:, 0] / _bose.MODE_CURRENT
    assert found == pytest.approx([float(photons), float(power)], rel=2e-14, abs=0)


def test_a_band_matches_quadrature():
    kT = 0.3
    expected = [mpmath.quad(lambda e, p=p: e**p / mpmath.expm1(e / kT), [0, 0.9]) for p in (2, 3)]
    found = _bose.thermal_bands(np.array([0.0, 0.9]), kT)[:, 0] / _bose.MODE_CURRENT
    assert found == pytest.approx([float(value) for value in expected], rel=1e-13)


@pytest.mark.parametrize("distance", [1e-200, 1e-6, 0.09, 0.11, 1.1, 50])
@pytest.mark.parametrize("kT", [2.2, 1e3, 1e9])
def test_a_band_far_below_kT_keeps_all_its_digits(distance, kT):
    def density(u, power):  # over the logarithm of the distance, which has no pole
        above = mpmath.exp(u)
        return (1 + above - distance) ** power * above / mpmath.expm1(above / kT)

    with mpmath.workdps(30):
        top = mpmath.log(mpmath.mpf(distance) + 0.05)
        cuts = sorted({mpmath.log(distance), max(top - 20, mpmath.log(distance)), top})
        expected = [float(mpmath.quad(lambda u, p=p: density(u, p), cuts)) for p in (2, 3)]
    found = _bose.hot_bands(1.0, 0.05, np.array([float(distance)]), kT)[:, 0] / _bose.MODE_CURRENT
    assert found == pytest.approx(expected, rel=3e-14, abs=0)


def test_li1_is_its_own_inverse():
    z = np.geomspace(1e-200, 600, 50)
    assert _bose.li1(_bose.li1(z)) == pytest.approx(z, rel=1e-12, abs=0)
