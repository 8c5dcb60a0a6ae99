"""``pvsystem reproduce``: the papers' figures, and the published limits."""

import argparse
from typing import Any

from pvsystem._cli.shared import FINE
from pvsystem._errors import InputError, choices


def add_command(commands: Any) -> None:
    """Add the command to argparse's subparsers."""
    about = "compute and draw the papers' figures, and compare with their printed values"
    command = commands.add_parser("reproduce", help=about, description=about)
    command.set_defaults(run=_run)
    command.add_argument(
        "paper",
        nargs="?",
        help="abrams, boriskina, baikie or single_junction, by default all four; "
        "or literature, for the published limits beyond them",
    )
    command.add_argument("--out", metavar="DIR", help="the folder to write to; papers need one")
    command.add_argument(
        "--optimize", action="store_true", help="literature: search for the best gaps afresh"
    )
    command.add_argument(
        "--show", metavar="LIMIT", help="literature: only print this preset, as a script"
    )


def _run(arguments: argparse.Namespace) -> int:
    from pvsystem import papers

    if arguments.paper != "literature" and (arguments.optimize or arguments.show is not None):
        raise InputError("--optimize and --show are for pvsystem reproduce literature alone")
    if arguments.out is None and arguments.paper in (None, *papers.NAMES):
        raise InputError("give --out DIR, the folder for the papers' figures")
    if arguments.show is None:
        papers.reproduce(arguments.paper, arguments.out, optimize=arguments.optimize)
        return FINE
    limits = papers.literature.LIMITS
    if arguments.optimize or arguments.out is not None:
        raise InputError("--show only prints a preset: leave out --out and --optimize")
    if arguments.show not in limits:
        raise InputError(f"there is no limit {arguments.show!r}; {choices(arguments.show, limits)}")
    print(limits[arguments.show].code, end="")
    return FINE
