"""The plate's optics against closed forms, and against a ray tracer that shares no code with it."""

import warnings

import numpy as np
import pytest
from scipy import special

import pvsystem as pv

INDEX = 1.5
LAMP = pv.Spectrum(pv.quantity([2.2, 2.4], "eV"), pv.quantity([1, 1], "W/m^2/eV"))


def reflectance(cosine):
    """Fresnel's, from inside, for unpolarised light."""
    outside = np.sqrt(np.maximum(1 - INDEX**2 * (1 - cosine**2), 0))
    s = (INDEX * cosine - outside) / (INDEX * cosine + outside)
    p = (cosine - INDEX * outside) / (cosine + INDEX * outside)
    return (s**2 + p**2) / 2


def trace(gain, depths, host, quantum_yield, count=60_000, chances=None):
    """The fates of excitations spread evenly through a bare plate.

    Each photon is emitted in a colour at which the dye has one of the `depths`.
    """
    rng, side = np.random.default_rng(0), 4 * gain
    place = rng.random((3, count)) * [[side], [side], [1]]
    fates = dict.fromkeys(("edge", "faces", "host", "non-radiative"), 0)
    while place.size:
        emits = rng.random(place.shape[1]) < quantum_yield
        fates["non-radiative"] += np.sum(~emits)
        place = place[:, emits]
        way = rng.standard_normal(place.shape)
        way /= np.linalg.norm(way, axis=0)
        walls = (np.where(way > 0, [[side], [side], [1]], 0) - place) / way
        bounces = rng.geometric(np.maximum(1 - reflectance(np.abs(way[2])), 1e-12)) - 1
        dye = rng.choice(np.ravel(depths), place.shape[1], p=chances)
        free = rng.exponential(1 / (dye + host), place.shape[1])
        end = np.argmin([walls[:2].min(axis=0), walls[2] + bounces / np.abs(way[2]), free], axis=0)
        by_dye = (end == 2) & (rng.random(len(end)) < dye / (dye + host))
        fates["edge"] += np.sum(end == 0)
        fates["faces"] += np.sum(end == 1)
        fates["host"] += np.sum((end == 2) & ~by_dye)
        place = (place + way * free)[:, by_dye]
        place[2] = 1 - np.abs(place[2] % 2 - 1)
    return {fate: number / count for fate, number in fates.items()}


def solve(gain, dye, host, quantum_yield):
    plate = pv.PMLSC(
        pv.Band("2 eV"),
        quantum_yield=quantum_yield,
        geometric_gain=gain,
        thickness="1 m",
        reabsorption=dye,
        host_absorption=f"{host} 1/m",
        fresnel=True,
    )
    fates = pv.Device(pv.Sun(LAMP) >> plate).solve()[plate].fates
    return {"faces": fates["front"] + fates["back"], **fates}


@pytest.mark.parametrize(
    "plate", [(1, 1e-3, 0, 1), (10, 1e-4, 0.03, 1), (2, 1e-4, 0.5, 1), (25, 0.005, 0.005, 0.8)]
)
def test_the_fates_are_those_of_traced_rays(plate):
    solved = solve(*plate)
    for fate, share in trace(*plate).items():
        assert solved[fate] == pytest.approx(share, abs=0.008)


@pytest.mark.parametrize(("along_a_side", "excess"), [(1, 0.0), (3, 0.03), (10, 0.17), (30, 0.33)])
def test_one_potential_overrates_a_plate_that_reabsorbs_all_its_colours(along_a_side, excess):
    plate = 25, along_a_side / 100, 0, 0.95
    with warnings.catch_warnings(record=True, action="always") as caught:
        ratio = solve(*plate)["edge"] / trace(*plate, count=100_000)["edge"]
    assert any("edge is overrated" in str(w.message) for w in caught) == (excess > 0.05)
    assert ratio == pytest.approx(1 + excess, rel=0.025)


@pytest.mark.filterwarnings("error::pvsystem.DataWarning")
@pytest.mark.parametrize(("gain", "peak"), [(4, 0.3), (8, 2.4), (25, 9)])
def test_a_dye_in_detailed_balance_agrees_with_traced_rays_at_any_strength(gain, peak):
    energy = np.linspace(1.7, 2.5, 801)
    depths = peak * np.exp(-(((energy - 2.2) / 0.06) ** 2) / 2)
    emitted = depths * energy**2 * np.exp((2 - energy) / 0.025852)
    x = pv.quantity(energy, "eV")
    plate = pv.PMLSC(
        pv.Curve(x, pv.quantity(depths, "1/m")),
        pv.Spectrum(x, emitted, y_unit="relative photons"),
        quantum_yield=0.95,
        geometric_gain=gain,
        thickness="1 m",
        fresnel=True,
    )
    solved = pv.Device(pv.Sun(LAMP) >> plate).solve()[plate].fates["edge"]
    traced = trace(gain, depths, 0, 0.95, chances=emitted / emitted.sum())["edge"]
    assert solved == pytest.approx(traced, rel=0.02)


def test_bare_faces_reflect_what_fresnel_says():
    plate = pv.PMLSC(pv.Band("3 eV"), fresnel=True)
    result = pv.Device(pv.Sun(LAMP) >> plate).solve()
    assert result.flow(plate.front).power.m / 0.2 == pytest.approx(2 * 0.04 / 1.04, rel=1e-6)
    # A black plate reflects at its first face only: 9.178 % of diffuse light for n = 1.5.
    black = pv.PMLSC(pv.Band("2 eV"), fresnel=True, geometric_gain=1e6)
    absorbed = pv.Device(LAMP >> black).solve()[black].absorbed_share
    assert absorbed == pytest.approx(1 - 0.09178, abs=1e-5)


@pytest.mark.parametrize("index", [1, 1.5])
def test_diffuse_light_takes_the_longer_refracted_path(index):
    depth, cosine = 0.4, np.sqrt(1 - 1 / index**2)
    band = pv.Band("2 eV", inside=-np.expm1(-depth))
    plate = pv.PMLSC(band, index=index, geometric_gain=1e8)
    slanting = cosine**2 * special.expn(3, depth / cosine) if cosine else 0
    passed = 2 * index**2 * (special.expn(3, depth) - slanting)
    found = pv.Device(LAMP >> plate).solve()[plate]
    assert found.absorbed_share == pytest.approx(1 - passed, rel=1e-6)


def test_host_and_dye_share_the_pump_by_their_depths():
    coefficient = pv.Curve(pv.quantity([2, 3], "eV"), pv.quantity([3, 3], "1/cm"))
    plate = pv.PMLSC(coefficient, thickness="4 mm", host_absorption="1 1/cm")
    found = pv.Device(pv.Sun(LAMP) >> plate).solve()[plate]
    assert found.absorbed_share == pytest.approx(0.75 * -np.expm1(-1.6), rel=1e-4)


def test_light_from_the_edge_leaves_by_the_escape_cones_and_diffuse_light_comes_in_by_them():
    critical = np.arcsin(1 / INDEX)
    each_face = (critical - np.sin(2 * critical) / 2) / np.pi
    plate, cell = pv.PMLSC(pv.Band("3 eV"), geometric_gain=200), pv.Cell("1.5 eV")
    driven = pv.Device(LAMP * 0 >> plate >> cell).solve(voltage="1.2 V")
    leaving = driven.flow(plate.back).power / driven.flow(cell.front).power
    assert leaving.m == pytest.approx(each_face, rel=5e-3)
    diffuse, direct = (
        pv.Device(light >> plate).solve().flow(plate.edge).power.m / 0.2
        for light in (LAMP, pv.Sun(LAMP))
    )
    assert diffuse == pytest.approx(each_face * INDEX**2 / 200, rel=5e-3)
    assert direct < diffuse / 4


@pytest.mark.parametrize(
    "options", [{}, {"fresnel": True, "host_absorption": "0.002 1/cm"}], ids=["clear", "real"]
)
def test_a_mirror_on_the_edge_does_not_fill_the_trapped_rays(options):
    critical = np.arcsin(1 / INDEX)
    each_face = (critical - np.sin(2 * critical) / 2) / np.pi
    plate = pv.PMLSC(pv.Band("3 eV"), geometric_gain=20, **options)
    diffuse, *direct = (
        pv.Device(light >> plate >> pv.Mirror()).solve().flow(plate.edge).power.m / 0.2
        for light in (LAMP, pv.Sun(LAMP), pv.Sun(LAMP, incidence="19 deg"))
    )
    # The escape cones hold the mean of the light at the two faces, as without the mirror.
    assert diffuse == pytest.approx(each_face * INDEX**2 / 20, rel=0.02)
    assert max(direct) < 1e-4


def test_a_beam_that_would_strike_the_edge_is_warned_of():
    def solve(gain, degrees):
        plate = pv.PMLSC(geometric_gain=gain)
        pv.Device(pv.Sun(LAMP, incidence=f"{degrees} deg") >> plate >> pv.Cell("1.1 eV")).solve()

    # At 60° the beam runs at 35.3° inside, and tan 35.3° / 10π is 2.25 %.
    with pytest.warns(pv.DataWarning, match=r"2\.3 % of the beam"):
        solve(10, 60)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        solve(10, 20)
        solve(29, 89)
