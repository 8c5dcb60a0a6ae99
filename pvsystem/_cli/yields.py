"""``pvsystem yield``: a device file through a weather file."""

import argparse
import warnings
from typing import Any

import numpy as np

from pvsystem import __version__
from pvsystem._cli.record import FORMAT, plain
from pvsystem._cli.shared import (
    FINE,
    device_command,
    held_warnings,
    print_json,
    report_title,
    write_report,
)
from pvsystem._errors import ConvergenceError, InputError, SecondLawError, StudyWarning
from pvsystem._files.loading import load_changed
from pvsystem._light.reading.measured import naming
from pvsystem._units import quantity, single
from pvsystem._weather.daylight import MOUNTS, SKY_MODELS
from pvsystem._weather.extra import pvlib
from pvsystem._weather.result import EnergyYield
from pvsystem._weather.weather import Weather
from pvsystem._weather.yields import energy_yield

_MONTHLY = {"incident": "kWh", "energy": "kWh", "entropy_generation": "kWh/K", "efficiency": ""}


def add_command(commands: Any) -> None:
    """Add the command to argparse's subparsers."""
    about = "solve and audit the device in a file at every step of a weather file"
    parser = device_command(commands, "yield", about)
    parser.set_defaults(run=_run)
    add = parser.add_argument
    add("weather", metavar="WEATHER", help="a TMY3, TMY2, EPW, PVGIS or NSRDB file")
    add("--mount", choices=MOUNTS, default="fixed", help="by default fixed, at the latitude's tilt")
    add("--tilt", type=float, metavar="DEGREES", help="of a fixed mount")
    add("--azimuth", type=float, metavar="DEGREES", help="of a fixed mount; 180 is south")
    add("--sky-model", choices=SKY_MODELS, help="for the diffuse light; by default perez")
    add("--albedo", type=float, help="of the ground, in place of the file's")
    add("--aerosol", type=float, help="the optical depth at 500 nm, in place of the file's")
    add("--ambient", metavar="TEMPERATURE", help="such as 300K, in place of the air's")
    add("--report", metavar="OUT.html", help="also write a page with the plots")


def _run(arguments: argparse.Namespace) -> int:
    if any(setting.partition("=")[0].strip() == "ambient" for setting in arguments.set):
        raise InputError("the weather sets the ambient temperature: to fix it, give --ambient")
    title = report_title(arguments, arguments.device, arguments.weather)
    with held_warnings() as notes:
        warnings.simplefilter("ignore", StudyWarning)  # which becomes the error below
        device = load_changed(arguments.device, arguments.set)
        weather = Weather.read(arguments.weather)
        options = (arguments.sky_model, arguments.albedo, arguments.aerosol, arguments.ambient)
        weather = weather.on(_mount(arguments, weather), *options)
        with naming(arguments.device):
            year = energy_yield(device, weather)
    if arguments.json:
        print_json(record(year, notes))
    else:
        print(year, flush=True)
    if arguments.report is not None:
        from pvsystem.plot._html import year_page

        write_report(arguments.report, year_page(year, title, notes))
    if complaint := year._complaint():
        raise (SecondLawError if year.violations else ConvergenceError)(complaint)
    return FINE


def _mount(arguments: argparse.Namespace, weather: Weather) -> Any:
    tilt, azimuth, latitude = arguments.tilt, arguments.azimuth, weather.location.latitude
    if tilt is None and azimuth is None:
        return arguments.mount
    if arguments.mount != "fixed":
        raise InputError("--tilt and --azimuth are for a fixed mount: leave them out of a tracker")
    return pvlib.pvsystem.FixedMount(
        single(abs(latitude) if tilt is None else tilt, "", "--tilt", at_least=0, at_most=180),
        single(180 * (latitude >= 0) if azimuth is None else azimuth, "", "--azimuth"),
    )


def record(year: EnergyYield, notes: list[str]) -> dict[str, Any]:
    """The totals of `year`, under the names that its attributes have."""
    shape, months = np.shape(year.efficiency), year.monthly
    monthly: dict[str, Any] = {"month": list(map(str, months.index.unique("month")))}
    for name, unit in _MONTHLY.items():
        sums = months[name].to_numpy().reshape(-1, *shape)
        monthly[name] = quantity(sums, unit) if unit else sums
    totals = ("energy", "incident", "efficiency", "entropy_generation")
    of_parts = ("energy", "entropy_generation", "entropy_by_process")
    return plain(
        {
            "format": FORMAT,
            "pvsystem": __version__,
            "shape": list(shape),
            "steps": len(year._times),
            "step": quantity(year._times.step, "s"),
            **{name: getattr(year, name) for name in totals},
            "monthly": monthly,
            "components": {n: {key: getattr(year[n], key) for key in of_parts} for n in year},
            "failures": {time.isoformat(): why for time, why in year.failures.items()},
            "violations": {n: [t.isoformat() for t in at] for n, at in year.violations.items()},
            "warnings": notes,
        }
    )
