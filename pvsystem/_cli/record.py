"""A result as plain data, for ``--json``."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np
import pint

from pvsystem import __version__
from pvsystem._device.flows import Flow
from pvsystem._device.part_result import ComponentResult
from pvsystem._device.remarks import remarks
from pvsystem._device.result import Result
from pvsystem._files.saving import unit_text

FORMAT = 1
"""Keys may be added within a version, but none is removed or changes its meaning."""


def record(result: Result, warnings: list[str]) -> dict[str, Any]:
    """All figures of `result`, under the names that its attributes have."""
    return plain(
        {
            "format": FORMAT,
            "pvsystem": __version__,
            "shape": list(np.shape(result.efficiency)),
            "ambient": result.device.ambient,
            "efficiency": result.efficiency,
            "power": result.power,
            "input_power": result.input_power,
            "entropy_generation": result.entropy_generation,
            "violations": result.violations,
            "violating_processes": result.violating_processes,
            "warnings": warnings,
            "notes": remarks(result._ledger, int(np.argmax(result.efficiency))),
            "energy": result.energy._asdict(),
            "exergy": result.exergy._asdict(),
            "components": {name: _component(result[name]) for name in result},
            "circuits": [circuit._asdict() for circuit in result.circuits],
            "wires": [wire._asdict() for wire in result.wires],
            "escaping": result.escaping,
        }
    )


def _component(part: ComponentResult) -> dict[str, Any]:
    figures = {}
    for name in dir(part):
        if not name.startswith("_") and name != "name":
            with suppress(AttributeError):  # only cells have a voltage
                figures[name] = getattr(part, name)
    return {name: figure for name, figure in figures.items() if not callable(figure)}


def plain(value: Any) -> Any:
    """`value` in the types of JSON."""
    if isinstance(value, Flow):
        value = {key: getattr(value, key) for key in ("power", "photon_flux", "entropy", "exergy")}
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, pint.Quantity):
        return {"value": plain(value.magnitude), "unit": unit_text(value)}
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, list):
        return [plain(item) for item in value]
    return None if isinstance(value, float) and not np.isfinite(value) else value
