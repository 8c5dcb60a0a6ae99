"""``pvsystem optimize``: the best values of a device file's parameters."""

import argparse
import re
from typing import Any

from pvsystem._cli.record import plain, record
from pvsystem._cli.shared import FINE, device_command, held_warnings, print_json
from pvsystem._device.names import DOTTED
from pvsystem._errors import InputError
from pvsystem._files.loading import load_changed
from pvsystem._files.saving import save
from pvsystem._light.reading.measured import naming
from pvsystem._studies.optimizing import optimize

_VARY = re.compile(rf"\s*({DOTTED})\s*=([^:]+):([^:]+)(?::\s*([1-9]\d*)\s*)?")


def add_command(commands: Any) -> None:
    """Add the command to argparse's subparsers."""
    about = "find the most efficient values of some parameters of the device in a file"
    parser = device_command(commands, "optimize", about)
    parser.set_defaults(run=_run)
    parser.add_argument(
        "--vary",
        action="append",
        required=True,
        metavar="NAME.PARAMETER=LOW:HIGH",
        help="bounds, as in cell.bandgap=0.9eV:1.6eV, or 1:4:1 for whole steps; may be repeated",
    )
    parser.add_argument("--seed", type=int, default=0, help="for the search's random numbers")
    parser.add_argument("--save", metavar="BEST.toml", help="also write the best device")


def _run(arguments: argparse.Namespace) -> int:
    vary = dict(map(_bounds, arguments.vary))
    if len(vary) < len(arguments.vary):
        raise InputError("--vary names one parameter twice: give each once")
    with held_warnings() as notes:
        device = load_changed(arguments.device, arguments.set)
        with naming(arguments.device):
            best = optimize(device, seed=arguments.seed, vary=vary)
    if arguments.json:
        print_json(record(best.result, notes) | {"parameters": plain(best.parameters)})
    else:
        print(best, flush=True)
    if arguments.save is not None:  # last, so that a bad path does not cost the result
        save(best.result.device, arguments.save)
    return FINE


def _bounds(text: str) -> tuple[str, Any]:
    if (match := _VARY.fullmatch(text)) is None:
        raise InputError(f"--vary {text}: write name.parameter=low:high, as in lens.ratio=1:1000")
    name, low, high, step = match.groups()
    if step is None:
        return name, (low.strip(), high.strip())
    try:
        return name, range(int(low), int(high) + 1, int(step))
    except ValueError:
        raise InputError(f"--vary {text}: only whole numbers take a step") from None
