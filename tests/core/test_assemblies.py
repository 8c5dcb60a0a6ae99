"""Wired parts that act as one component."""

import pytest

import pvsystem as pv

SUN = pv.Sun("AM1.5D")


def module(name="module"):
    lens, cell, engine = pv.Concentrator(100), pv.Cell("1.4 eV", "450 K"), pv.HeatEngine(0.5)
    ports = {"front": lens.front, "back": cell.back}
    return pv.Assembly(lens >> cell, cell.heat >> engine, ports=ports, name=name)


def test_an_assembly_is_its_parts():
    inside = module()
    result = pv.Device(SUN >> inside).solve()
    cell = pv.Cell("1.4 eV", "450 K")
    flat = pv.Device(SUN >> pv.Concentrator(100) >> cell, cell.heat >> pv.HeatEngine(0.5)).solve()
    assert result.efficiency == flat.efficiency
    assert list(result) == ["sun", "module.concentrator", "module.cell", "module.heat_engine"]
    assert result["module.cell"].voltage == flat[cell].voltage == result[inside].voltage


def test_an_assembly_is_audited_whole():
    inside = module()
    result = pv.Device(SUN >> inside).solve()
    whole = result[inside]
    assert whole.light_in.m == pytest.approx(900.139, abs=1e-3)
    assert whole.light_in.m == pytest.approx((whole.light_out + whole.heat + whole.power).m)
    assert whole.entropy_generation.m == pytest.approx(result.entropy_generation.m)
    assert (whole.entropy_out - whole.entropy_in).m + whole.heat.m / 300 == pytest.approx(
        whole.entropy_generation.m
    )
    assert whole.heat_in.m == 0
    assert result.flow(inside.front).power == result.flow("module.concentrator.front").power


def test_an_assembly_is_reused_and_nested():
    pane = pv.Filter(0.5, reflectance=0)
    one = pv.Assembly(pane, ports={"front": pane.front, "back": pane.back})
    twin = one.copy()
    two = pv.Assembly(one >> twin, ports={"in": one.front, "out": twin.back}, name="pair")
    result = pv.Device(SUN >> two >> two.copy("more")).solve()
    assert result["more.assembly_2.filter"].light_out.m == pytest.approx(900.139 / 16, abs=1e-3)
    with pytest.raises(pv.InputError, match="stands more than once"):
        result[pane]


def test_stacks_join_an_outer_string():
    upper, lower = pv.Stack(["1.9 eV", "1.37 eV"]), pv.Cell("0.93 eV")
    joined = pv.Device(pv.Sun("AM1.5G") >> upper >> lower, series=[(upper, lower)]).solve()
    assert joined.efficiency == pytest.approx(0.51217, abs=1e-5)


def test_a_stack_hands_its_parameters_to_its_cells():
    stack = pv.Stack(["1.7 eV", pv.Cell("1.1 eV", name="silicon")], index=2, ere=0.1)
    top, bottom = list(pv.Device(SUN >> stack).components.values())[1:]
    assert (top.ere, top.back_index, bottom.ere, bottom.name) == (0.1, 2, 1, "silicon")


def test_an_assemblys_ports_are_checked():
    pane, stray = pv.Filter(1), pv.Filter(1)
    with pytest.raises(pv.WiringError, match="must be a port"):
        pv.Assembly(pane, ports={"front": pane})
    with pytest.raises(pv.WiringError, match="not among the ports of the wired parts"):
        pv.Device(SUN >> pv.Assembly(pane, ports={"front": stray.front}))
    with pytest.raises(pv.WiringError, match="choose from: front, back"):
        _ = module().edge
