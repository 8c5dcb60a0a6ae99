"""The command line."""

import errno
import io
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import pvsystem as pv
from pvsystem._cli import main
from pvsystem.papers.literature import LIMITS

HYBRID = Path(__file__).parent.parent / "examples" / "hybrid.toml"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Runs the command in an empty folder, for its exit code, stdout and lines of stderr."""
    monkeypatch.chdir(tmp_path)

    def call(*words):
        code = main([str(word) for word in words])
        output, errors = capsys.readouterr()
        return code, output, errors.splitlines()

    return call


@pytest.fixture
def audit(run):
    """The JSON of a successful audit, read as strictly as other languages do."""

    def call(*words):
        code, output, _ = run("audit", *words, "--json")
        assert code == 0
        return json.loads(output, parse_constant=pytest.fail)

    return call


@pytest.fixture
def saved(tmp_path):
    def save(chain):
        pv.save(pv.Device(chain), tmp_path / "device.toml")
        return tmp_path / "device.toml"

    return save


def process(*words, **options):
    command = [sys.executable, "-m", "pvsystem", *map(str, words)]
    return subprocess.run(command, stderr=subprocess.PIPE, check=False, **options)


def test_the_audit_of_the_hybrid(run):
    code, output, errors = run("audit", HYBRID)
    assert (code, errors) == (0, [])
    assert output == f"{pv.load(HYBRID).solve()}\n"
    assert output.startswith("Efficiency 44.88 %")


def test_json_holds_the_result_with_units(audit):
    found, result = audit(HYBRID), pv.load(HYBRID).solve()
    assert (found["format"], found["pvsystem"]) == (1, pv.__version__)
    assert found["efficiency"] == result.efficiency
    assert found["power"] == {"value": result.power.m, "unit": "W"}
    assert found["entropy_generation"] == {"value": result.entropy_generation.m, "unit": "W/K"}
    assert found["exergy"]["destroyed"]["value"] == result.exergy.destroyed.m
    assert list(found["components"]) == list(result)
    cell, up = found["components"]["cell"], found["components"]["up"]
    assert cell["voltage"] == {"value": result["cell"].voltage.m, "unit": "V"}
    assert cell["losses"]["emission"]["value"] == result["cell"].losses["emission"].m
    assert up["temperature"]["value"] == pytest.approx(1713, abs=1)
    assert "voltage" not in up
    assert found["wires"][0]["start"] == "sun.output"
    assert found["wires"][0]["forward"]["power"]["value"] == pytest.approx(900.139, abs=1e-3)
    assert found["escaping"]["split.spare"]["photon_flux"]["unit"] == "1/s"
    assert found["violations"] == found["warnings"] == found["shape"] == []


@pytest.mark.parametrize(
    ("gaps", "count"),
    [(["1.7 eV", "1.1 eV"], 0), (["1.1 eV", "1.7 eV"], 1), (["1.1 eV", ["1.7 eV", "1.8 eV"]], 1)],
)
def test_json_has_the_notes_of_the_printed_audit(audit, saved, gaps, count):
    path = saved(pv.Sun("6000 K") >> pv.Stack([pv.Cell(gap) for gap in gaps]))
    printed = [line for line in str(pv.load(path).solve()).splitlines() if line.startswith("note")]
    assert audit(path)["notes"] == [line.removeprefix("note").strip() for line in printed]
    assert len(printed) == count


def test_json_has_null_for_what_is_not_finite(audit, monkeypatch):
    monkeypatch.setattr(pv.Cell, "report", lambda self, solved: {"odd": float("inf")})
    assert audit(HYBRID)["components"]["cell"]["odd"] is None


@pytest.mark.parametrize(
    ("setting", "old", "new"),
    [
        ("cell.bandgap=1.2eV", 'bandgap = "1.12 eV"', 'bandgap = "1.2 eV"'),
        ('cell.bandgap = "1100 nm"', 'bandgap = "1.12 eV"', 'bandgap = "1100 nm"'),
        ("cell.ere=1e-2", 'class = "Cell"', 'class = "Cell"\nere = 0.01'),
        ("up.front.inside=0.9", "inside = 0.85", "inside = 0.9"),
        ("lens.ratio=max", "ratio = 300", 'ratio = "max"'),
        ("lens.ratio=[10, 100]", "ratio = 300", "ratio = [10, 100]"),
        ("sun.spectrum=AM0", '"AM1.5D"', '"AM0"'),
        ("ambient=25degC", "format = 1", 'format = 1\nambient = "25 degC"'),
    ],
)
def test_set_is_as_good_as_editing_the_file(audit, setting, old, new):
    Path("edited.toml").write_text(HYBRID.read_text().replace(old, new))
    found = audit(HYBRID, "--set", setting)
    assert found == audit("edited.toml")
    assert found["efficiency"] != pv.load(HYBRID).solve().efficiency


def test_set_reaches_a_cell_that_is_given_by_its_gap(audit):
    Path("d.toml").write_text(
        'format = 1\nwiring = ["sun >> s"]\n[components]\nsun = {class = "Sun", spectrum = "AM0"}\n'
        's = {class = "Stack", cells = ["1.6 eV", "1 eV"]}'
    )
    found = audit("d.toml", "--set", "s.cell_2.bandgap=0.9eV", "--set", "s.ere=0.1")
    expected = pv.Device(pv.Sun("AM0") >> pv.Stack(["1.6 eV", "0.9 eV"], ere=0.1)).solve()
    assert found["efficiency"] == expected.efficiency
    expected = pv.Device(pv.Sun("AM0") >> pv.Stack(["1.6 eV", pv.Cell("1 eV", ere=0.1)])).solve()
    assert audit("d.toml", "--set", "s.cell_2.ere=0.1")["efficiency"] == expected.efficiency


@pytest.mark.parametrize(("given", "volts"), [("0.8V", 0.8), ("-50 mV", -0.05), ("short", 0)])
def test_voltage(audit, given, volts):
    cell = audit(HYBRID, "--voltage", given)["components"]["cell"]
    assert cell["voltage"]["value"] == pytest.approx(volts, abs=1e-9)


def test_a_voltage_for_each_load(audit, saved):
    path = saved(pv.Sun("AM0") >> pv.Cell("1.7 eV") >> pv.Cell("1.1 eV"))
    cells = audit(path, "--voltage", "cell_1=1.2V", "--voltage", "cell_2=open")["components"]
    assert cells["cell_1"]["voltage"]["value"] == pytest.approx(1.2)
    assert cells["cell_2"]["current"]["value"] == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([], "required"),
        (["audti"], "invalid choice"),
        (["audit", "missing.toml"], "missing.toml: there is no such file"),
        (["audit", "two\nlines"], "two lines"),
        (["audit", "."], "not a file"),
        (["audit", HYBRID, "--js"], "unrecognized"),
        (["audit", HYBRID, "--set", "cell.bandgap"], "name.parameter=value"),
        (["audit", HYBRID, "--set", "cell=1"], "cell.parameter=value"),
        (["audit", HYBRID, "--set", "ambiant=9K"], "did you mean 'ambient'"),
        (["audit", HYBRID, "--set", "cel.bandgap=1eV"], "did you mean 'cell'"),
        (["audit", HYBRID, "--set", "cell.bandgab=1eV"], "did you mean 'bandgap'"),
        (["audit", HYBRID, "--set", "up.frnt.inside=1"], "did you mean 'front'"),
        (["audit", HYBRID, "--set", "cell.bandgap=1.2"], 'write "1.2 eV"'),
        (["audit", HYBRID, "--set", "cell.bandgap.low=1eV"], "set it as a whole"),
        (["audit", HYBRID, "--set", "lens.ratio=1e6"], "étendue limit"),
        (["audit", HYBRID, "--voltage", "0.8"], 'write "0.8 V"'),
        (["audit", HYBRID, "--voltage", "1V", "--voltage", "2V"], "once for each load"),
        (["yield", HYBRID, "none.epw", "--ambient", "-5degC"], "none.epw: there is no such file"),
        (["reproduce"], "--out"),
        (["reproduce", "abram", "--out", "figures"], "did you mean 'abrams'"),
        (["reproduce", "abrams"], "--out"),
        (["reproduce", "litrature"], "did you mean 'literature'"),
        (["reproduce", "abrams", "--out", "figures", "--optimize"], "literature alone"),
        (["reproduce", "--show", "ultimate"], "literature alone"),
        (["reproduce", "literature", "--show", "ultimat"], "did you mean 'ultimate'"),
        (["reproduce", "literature", "--show", "ultimate", "--optimize"], "leave out"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_input_gets_one_line_and_code_2(run, words, message):
    code, output, errors = run(*words)
    assert (code, output, len(errors)) == (2, "", 1)
    assert errors[0].startswith("pvsystem: error: ")
    assert message in errors[0]


def violating():
    return pv.Sun("6000 K") >> pv.Concentrator("max") >> pv.DownConverter("0.3 eV", 20)


def test_a_violation_gets_code_3_and_its_audit(run, saved):
    path = saved(violating())
    code, output, errors = run("audit", path)
    assert code == 3
    assert "BREAKS THE SECOND LAW (light)" in output
    assert errors == ["pvsystem: error: the second law is broken by down_converter (light)"]
    code, output, _ = run("audit", path, "--json")
    assert (code, json.loads(output)["violations"]) == (3, ["down_converter"])


def test_no_convergence_gets_code_4(run, saved, monkeypatch):
    path = saved(pv.Sun("AM0") >> pv.Cell("1 eV"))
    # A loss that outruns the sunlight at every voltage leaves no open circuit to find.
    monkeypatch.setattr(pv.Cell, "losses", lambda self, state: {"drain": 1e30})
    code, output, errors = run("audit", path, "--voltage", "open")
    assert (code, output, len(errors)) == (4, "", 1)
    assert "cell" in errors[0]


def test_a_warning_is_one_line_and_stays_out_of_the_way_of_errors(run):
    Path("sun.csv").write_text("nm,W/m^2/nm\n400,-0.01\n500,1\n900,1\n")
    setting = f"sun.spectrum={{class='Spectrum.read', path='{Path('sun.csv').resolve()}'}}"
    code, output, errors = run("audit", HYBRID, "--set", setting, "--json")
    (warning,) = json.loads(output)["warnings"]
    assert "negative" in warning
    assert (code, errors) == (0, [f"pvsystem: warning: {warning}"])
    assert len(run("audit", HYBRID, "--set", setting, "--voltage", "1")[2]) == 1


def test_the_report(run, saved):
    path = saved(pv.Sun("AM1.5G") >> pv.Cell("1 eV", name="größe"))
    code, output, _ = run("audit", path, "--set", "größe.bandgap=1.34eV", "--report", "out.html")
    page = Path("out.html").read_text("utf-8")
    assert code == 0
    assert "33.68 %" in output
    assert "33.68" in page
    assert "<title>device.toml, größe.bandgap=1.34eV</title>" in page


def test_the_report_does_not_replace_the_device(run, saved):
    path = saved(pv.Sun("AM0"))
    assert run("audit", path, "--report", path.name)[0] == 2
    assert list(pv.load(path).components) == ["sun"]


def test_reproduce(run):
    code, output, _ = run("reproduce", "single_junction", "--out", "figures")
    assert code == 0
    assert "computed" in output
    assert list(Path("figures").glob("single_junction*.png"))


def test_reproduce_literature(run, monkeypatch):
    few = {name: LIMITS[name] for name in ("full_concentration", "terrestrial")}
    monkeypatch.setattr("pvsystem.papers._reproduce.LIMITS", few)
    code, output, _ = run("reproduce", "literature")
    assert (code, list(Path().iterdir())) == (0, [])
    assert "40.7    40.740  lawful  agrees" in output
    assert "Best at" not in output
    code, output, _ = run("reproduce", "literature", "--optimize", "--out", "figures")
    assert "Best at gap = 1.109 eV." in " ".join(output.split())
    assert sorted(path.suffix for path in Path("figures").iterdir()) == [".csv", ".png"]


def test_reproduce_shows_a_preset(run):
    assert run("reproduce", "literature", "--show", "ultimate") == (0, LIMITS["ultimate"].code, [])


def test_the_version(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    assert capsys.readouterr().out == f"pvsystem {pv.__version__}\n"


def test_an_ascii_terminal_and_no_needless_imports(saved):
    path = saved(pv.Sun("AM1.5G") >> pv.Cell("1.34 eV", name="γ"))
    environment = os.environ | {"PYTHONIOENCODING": "ascii", "PYTHONPROFILEIMPORTTIME": "1"}
    done = process("audit", path, stdout=subprocess.PIPE, env=environment)
    assert done.returncode == 0
    assert b"\\u03b3" in done.stdout
    assert b"pvsystem._cli" in done.stderr
    assert b" matplotlib" not in done.stderr


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX pipes")
def test_a_closed_pipe_changes_nothing_else(saved):
    reader, writer = os.pipe()
    os.close(reader)
    done = process("audit", saved(violating()), stdout=writer)
    os.close(writer)
    assert done.returncode == 3
    assert len(done.stderr.splitlines()) == 1


@pytest.mark.parametrize(("number", "code"), [(errno.EINVAL, 0), (errno.ENOSPC, 2)])
def test_a_closed_pipe_on_windows_is_no_error_but_a_full_disk_is(number, code, monkeypatch):
    class Failing(io.StringIO):
        def write(self, text):
            raise OSError(number, os.strerror(number))

    monkeypatch.setattr(sys, "stdout", Failing())
    assert main(["audit", str(HYBRID)]) == code
