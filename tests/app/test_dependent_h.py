"""On dependent rows the page opens at the bandwidth that its own verdict calls the best."""

from app.shell import Shell
from tests.app.using import words
from tests.clustered import TABLE


def test_the_opening_bandwidth_allows_for_a_series():
    shell = Shell({})
    shell.session.apply(file=TABLE, column="walk", picture="plain")
    evidence = shell.session.results.of_sample.evidence
    assert shell.session.h == evidence.best_h > 1.2 * evidence.auto_h
    assert "Best for independent rows" in words(shell)
    shell.session.apply(h="auto")
    assert shell.session.h == evidence.auto_h
