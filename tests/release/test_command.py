"""The released flags and JSON keys of the command."""

import json

import pytest

from kernelcore.cli import main
from tests.release.outputs import KEYS
from tests.release.surface import flags, parsers, released

RELEASED = released("flags")
RELEASED_KEYS = released("keys")
CHECK = "n column tool used verdict recommended sentence code notes"
# The keys of 5f8ef86, which has no record of its own of them.
FIRST_KEYS = {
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
    now, before = flags(parsers()[command.split()[1]]), RELEASED[command]
    for flag, then in before.items():
        assert (now[flag]["default"], now[flag]["nargs"]) == (then["default"], then["nargs"]), flag
        assert not now[flag]["choices"] or set(then["choices"]) <= set(now[flag]["choices"]), flag
    required = {flag for flag in now if now[flag]["required"]}
    assert required <= {flag for flag in before if before[flag].get("required", True)}


@pytest.mark.parametrize("line", FIRST_KEYS)
def test_the_first_release_s_json_keys(line, capsys):
    assert main([*line.split(), "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert set(FIRST_KEYS[line].split()) <= set(printed)
    for table, keys in ROW_KEYS.items():
        for row in printed.get(table, []):
            assert set(keys.split()) <= set(row)


@pytest.mark.parametrize("line", RELEASED_KEYS)
def test_json_keys_and_their_types(line):
    now, before = KEYS[line.split(maxsplit=1)[1]](), RELEASED_KEYS[line]
    assert set(before) <= set(now)
    typed = {key: kind for key, kind in before.items() if kind}
    assert {key: now[key] for key in typed} == typed


def test_a_mistake_ends_with_status_2_and_one_line(capsys):
    assert main(["select", "newcomb", "--column", "nothing"]) == 2
    printed = capsys.readouterr()
    assert (printed.out, len(printed.err.splitlines())) == ("", 1)
