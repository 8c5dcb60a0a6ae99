"""The parser of the command line, and the exit code for each error."""

import argparse
import re
import sys
from collections.abc import Sequence
from typing import Any, NoReturn

from pvsystem import __version__
from pvsystem._cli import auditing, optimizing, reproducing, yields
from pvsystem._cli.shared import BAD_INPUT, EXIT_CODES, INTERRUPTED, NO_CONVERGENCE, SECOND_LAW
from pvsystem._cli.streams import complain, tolerant_streams
from pvsystem._errors import ConvergenceError, InputError, SecondLawError


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit code."""
    try:
        with tolerant_streams():
            arguments = _parser().parse_args(_joined(sys.argv[1:] if argv is None else argv))
            return int(arguments.run(arguments))
    except (InputError, OSError) as error:
        complain("error", error)
        return BAD_INPUT
    except SecondLawError as error:
        complain("error", error)
        return SECOND_LAW
    except ConvergenceError as error:
        complain("error", error)
        return NO_CONVERGENCE
    except KeyboardInterrupt:
        return INTERRUPTED


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # An abbreviation in someone's script would break with the next option added.
        super().__init__(**settings, allow_abbrev=False)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def _parser() -> _Parser:
    parser = _Parser(
        prog="pvsystem",
        description="Efficiency limits of solar converters, with an entropy audit.",
        epilog=EXIT_CODES,
    )
    parser.add_argument("--version", action="version", version=f"pvsystem {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for command in (auditing, optimizing, yields, reproducing):
        command.add_command(commands)
    return parser


def _joined(words: Sequence[str]) -> list[str]:
    """`words`, with a negative value tied to its option, lest it pass for an option itself."""
    joined: list[str] = []
    for word in words:
        if joined and re.fullmatch(r"--[\w-]+", joined[-1]) and re.match(r"-[\d.]", word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined
