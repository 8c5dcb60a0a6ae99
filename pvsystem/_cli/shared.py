"""What the commands that take a device file have in common."""

import argparse
import json
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from pvsystem._atomic import write
from pvsystem._cli.streams import complain
from pvsystem._errors import ComponentWarning, DataWarning, InputError, StudyWarning
from pvsystem._light.reading.measured import naming
from pvsystem._light.reading.tables import absolute

FINE, BAD_INPUT, SECOND_LAW, NO_CONVERGENCE, INTERRUPTED = 0, 2, 3, 4, 130
EXIT_CODES = "Exit codes: 0 fine, 2 bad input, 3 second-law violation, 4 no convergence."


def device_command(commands: Any, name: str, about: str) -> argparse.ArgumentParser:
    """Add a command with a device file, ``--set`` and ``--json`` to argparse's subparsers."""
    parser = commands.add_parser(name, help=about, description=about, epilog=EXIT_CODES)
    parser.add_argument("device", metavar="DEVICE.toml", help="a device file")
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="NAME.PARAMETER=VALUE",
        help="change a parameter, as in cell.bandgap=1.2eV; may be repeated",
    )
    parser.add_argument("--json", action="store_true", help="print JSON in place of the table")
    return parser


@contextmanager
def held_warnings() -> Iterator[list[str]]:
    """Hold warnings back, so that an error is the only line on stderr.

    If there is no error, they are printed at the end, and the list has their texts.
    """
    notes: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        for kind in (ComponentWarning, DataWarning, StudyWarning):
            warnings.simplefilter("always", kind)
        yield notes
    notes += dict.fromkeys(str(warning.message) for warning in caught)
    for note in notes:
        complain("warning", note)


def print_json(figures: dict[str, Any]) -> None:
    """Print JSON that any language can read."""
    print(json.dumps(figures, indent=2, allow_nan=False), flush=True)


def report_title(arguments: argparse.Namespace, *inputs: str) -> str:
    """The title for ``--report``, which must not replace one of the `inputs`."""
    if arguments.report is not None and absolute(arguments.report) in map(absolute, inputs):
        raise InputError(f"--report {arguments.report} is an input file: name another")
    return ", ".join([" in ".join(Path(name).name for name in inputs), *arguments.set])


def write_report(path: str, page: str) -> None:
    """Write the page of ``--report``."""
    with naming(path):
        write(absolute(path), page.encode(errors="replace"))
