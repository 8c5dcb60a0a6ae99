"""The colour of the modelled daylight, beside NSRDB's own modelled spectra for Dallas.

    python tests/benchmarks/nsrdb_spectra.py WEATHER.csv SPECTRA.csv

The two files are the hours of 2020 that come with pv_tandem: stamped in UTC, and with the spectra
in W/m²/µm on a plane that is tilted by 20° to the south.
"""

import sys

import pandas as pd
from pvlib.pvsystem import FixedMount

import pvsystem as pv

COLUMNS = {
    "GHI": "ghi",
    "DNI": "dni",
    "DHI": "dhi",
    "Pressure": "pressure",
    "Precipitable Water": "precipitable_water",
    "Surface Albedo": "albedo",
}
TANDEM = pv.Stack(["1.73 eV", "1.12 eV"], series=False, coupling=False)


def read(path):
    return pd.read_csv(path, index_col=0, parse_dates=True).tz_localize("UTC")


def ratio(device):
    """The top cell's current at short circuit, over the bottom one's."""
    result = device.solve("short")
    return result["stack.cell_1"].current.m / result["stack.cell_2"].current.m


def main(weather_file, spectra_file):
    data, spectra = read(weather_file), read(spectra_file)
    columns = data[list(COLUMNS)].rename(columns=COLUMNS)
    weather = pv.Weather(columns, latitude=32.8, longitude=-96.8, stamps="middle")
    device = pv.Device(pv.Sun("AM1.5G") >> TANDEM)
    year = pv.energy_yield(device, weather, FixedMount(20, 180), aerosol=0.1, ambient="300 K")
    nanometres = pv.quantity(spectra.columns.astype(float), "nm")
    theirs = pv.Spectrum(nanometres, spectra.to_numpy(), y_unit="W/m^2/um")
    data["here"] = [ratio(year.at(time).device) for time in data.index]
    data["NSRDB"] = ratio(pv.Device(theirs >> TANDEM))
    for sky, hours in {"clear": data["Cloud Type"] == 0, "overcast": data["DNI"] < 10}.items():
        here, nsrdb = data.loc[hours, ["here", "NSRDB"]].median()
        print(f"{hours.sum()} {sky} hours, in the median: {here:.2f} here, {nsrdb:.2f} by NSRDB")


if __name__ == "__main__":
    main(*sys.argv[1:])
