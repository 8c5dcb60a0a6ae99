"""``pvsystem audit``: the operating point of the device in a file."""

import argparse
from typing import Any

from pvsystem._cli.record import record
from pvsystem._cli.shared import (
    FINE,
    device_command,
    held_warnings,
    print_json,
    report_title,
    write_report,
)
from pvsystem._errors import InputError, SecondLawError
from pvsystem._files.loading import load_changed
from pvsystem._light.reading.measured import naming


def add_command(commands: Any) -> None:
    """Add the command to argparse's subparsers."""
    parser = device_command(commands, "audit", "solve the device in a file, and print its audit")
    parser.set_defaults(run=_run)
    parser.add_argument(
        "--voltage",
        action="append",
        default=[],
        metavar="[CELL=]VOLTAGE",
        help="a voltage such as 0.8V, or open or short, in place of maximum power",
    )
    parser.add_argument(
        "--current",
        action="append",
        default=[],
        metavar="[CELL=]CURRENT",
        help="a current such as 200A, in place of maximum power",
    )
    parser.add_argument("--report", metavar="OUT.html", help="also write a page with the plots")


def _run(arguments: argparse.Namespace) -> int:
    voltage, current = (_setting(name, getattr(arguments, name)) for name in ("voltage", "current"))
    title = report_title(arguments, arguments.device)
    with held_warnings() as notes:
        device = load_changed(arguments.device, arguments.set)
        with naming(arguments.device):
            result = device.solve(voltage, strict=False, current=current)
        if arguments.report is not None:
            from pvsystem.plot._html import report_page

            write_report(arguments.report, report_page(result, title))
    if arguments.json:
        print_json(record(result, notes))
    else:
        print(result, flush=True)
    if result.violations:
        raise SecondLawError(f"the second law is broken by {result._culprits()}")
    return FINE


def _setting(name: str, settings: list[str]) -> Any:
    """The argument of `Device.solve` that has this `name`."""
    by_cell = {cell: value for cell, _, value in (text.rpartition("=") for text in settings)}
    if len(by_cell) < len(settings) or ("" in by_cell and len(by_cell) > 1):
        raise InputError(
            f"give --{name} once, or once for each load as --{name} CELL={name.upper()}"
        )
    return by_cell.get("", by_cell or None)
