"""What the tests of device files share."""

from functools import cache

import numpy as np
import pytest

import pvsystem as pv


def _figures(device):
    result = device.solve(strict=False)
    found = [("efficiency", np.asarray(result.efficiency).tobytes())]
    for name in result:
        part = result[name]
        values = (part.power, part.heat, part.light_out, part.entropy_generation, part.temperature)
        found.append((name, [np.asarray(value.m).tobytes() for value in values]))
    return found, [(wire.start, wire.end) for wire in result.wires]


@pytest.fixture
def assert_same():
    """Asserts that two devices have the same names, wires and results, in order and bit for bit."""
    figures = cache(_figures)

    def check(one, other):
        assert one is not other
        assert figures(one) == figures(other)

    return check


@pytest.fixture
def round_trip(tmp_path, assert_same):
    """Saves and loads a device, checks that nothing changed, and gives the file's text."""

    def check(device, classes=()):
        first, second = tmp_path / "device.toml", tmp_path / "again.toml"
        pv.save(device, first)
        twin = pv.load(first, classes)
        assert_same(device, twin)
        pv.save(twin, second)
        assert first.read_bytes() == second.read_bytes()
        return first.read_text("utf-8")

    return check
