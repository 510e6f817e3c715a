"""The released flags and JSON keys of the command."""

import json
from pathlib import Path

import pytest

from kernelcore.cli import main
from tests.release.surface import flags

RELEASED = json.loads(Path(__file__).with_name("surface.json").read_text(encoding="utf-8"))["flags"]
CHECK = "n column tool used verdict recommended sentence code notes"
KEYS = {
    "select newcomb": "n column kernel bandwidths binwidth notes",
    "diagnose newcomb": "n column verdict bandwidth recommended factor supported_range modes "
    "significant_modes supported_count noise_share unsure sentence reasons notes",
    "diagnose newcomb --tool r": CHECK,
    "diagnose newcomb --histogram numpy": CHECK,
    "simulate normal --n 50 --method sj --replications 2": "replications seed summary",
    "simulate --preset jin-table-1 --replications 1": "replications seed summary published",
    "adaptive newcomb": "model n column knots notes estimates",
    "adaptive hills --predictor dist_miles": "model n column knots intercept notes estimates",
}
ROW_KEYS = {"notes": "code message", "estimates": "term estimator value standard_error low high"}


@pytest.mark.parametrize("command", RELEASED)
def test_flags(command):
    now = flags(command)
    for flag, released in RELEASED[command].items():
        assert (now[flag]["default"], now[flag]["nargs"]) == (released["default"], released["nargs"])
        assert not now[flag]["choices"] or set(released["choices"]) <= set(now[flag]["choices"])


@pytest.mark.parametrize("line", KEYS)
def test_json_keys(line, capsys):
    assert main([*line.split(), "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert set(KEYS[line].split()) <= set(printed)
    for table, keys in ROW_KEYS.items():
        for row in printed.get(table, []):
            assert set(keys.split()) <= set(row)
