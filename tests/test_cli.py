import subprocess
import sys

from pinchlab import cases
from pinchlab.cli import main


def test_targets(capsys):
    assert main(["targets", str(cases.path("crude_unit")), "--dt-min", "20"]) == 0
    assert "56,705 kW" in capsys.readouterr().out


def test_errors_are_one_line(capsys, tmp_path):
    assert main(["targets", "missing.csv", "--dt-min", "10"]) == 1
    assert main(["lab", str(tmp_path)]) == 1
    lines = capsys.readouterr().err.splitlines()
    assert len(lines) == 2 and "missing.csv" in lines[0] and "no course" in lines[1]


def test_import_is_light():
    code = "import sys, pinchlab; print({'matplotlib', 'scipy', 'pint', 'pymoo', 'ipywidgets'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
