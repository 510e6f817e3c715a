"""The view of all a table's columns."""

import json

import numpy as np
import pandas as pd
import pytest

import kernelcore as kc
from app.shell import Shell
from app.state import overview
from app.tabs import columns
from tests.app.using import press, widget, words


def names(shell):
    return [column.name for column in cards(shell)]


def cards(shell):
    view = shell.tabs["columns"]
    shown = view._grid.tree_json
    drawn = [column for column in view._job.columns if json.dumps(f"Open {column.name}: ")[:-1] in shown]
    return sorted(drawn, key=lambda column: shown.index(json.dumps(f"Open {column.name}: ")[:-1]))


def click(shell, name):
    view = shell.tabs["columns"]
    card = view._cards[next(column.position for column in cards(shell) if column.name == name)]
    view._grid._handle_msg(view._grid._id_for(card).rstrip("+"))


def with_table(frame):
    shell = Shell({})
    shell.opener.receive("secret.csv", frame.to_csv(index=False).encode())
    return shell


@pytest.fixture
def frame():
    rng, n = np.random.default_rng(0), 200
    humps = rng.normal(size=n) + 6 * (rng.random(n) < 0.4)
    plain, long = rng.normal(size=n), rng.lognormal(0, 2, n)
    return pd.DataFrame({"plain": plain, "site": ["a", "b"] * 100, "long": long, "humps": humps})


def test_it_opens_from_the_column_box_and_is_no_tab():
    shell = Shell({"example": "stackloss"})
    widget(shell, "Column").value = "All columns…"
    assert len(cards(shell)) == 4
    assert "All columns" not in shell._bar_above.tree_json
    widget(shell, "Column").value = "stack_loss"
    assert (shell.session.tab, shell.session.picture) == ("explore", "recommended")


@pytest.mark.slow
def test_an_opened_column_is_as_its_card_said(frame):
    shell = with_table(frame)
    shell.session.apply(where=("site", "a"))
    for name in ("humps", "long", "plain"):
        press(shell, "See all columns")
        assert "only rows where site = a" in words(shell)
        card = next(column for column in cards(shell) if column.name == name)
        click(shell, name)
        session = shell.session
        grading = session.results.of_sample.evidence.grading
        assert (session.tab, session.dataset.name, session.dataset.n) == ("explore", name, 100)
        assert (card.n, card.likely, card.supported) == (100, grading.likely, grading.supported)
        assert card.chart.x.scale.name == ("linear" if session.unlog else session.dataset.sample.scale.name)


@pytest.mark.slow
def test_it_is_sorted_searched_paged_and_saved(frame, monkeypatch):
    shell, saved = with_table(frame), {}
    shell.session.save = saved.__setitem__
    press(shell, "See all columns")
    assert names(shell) == ["humps", "long", "plain"]
    assert "Text, not numbers. site" in words(shell)
    widget(shell, "Sort by").value = "As in the table"
    assert names(shell) == ["plain", "long", "humps"]
    widget(shell, "Search names and flags").value_input = "Skewed"
    assert names(shell) == ["long"]
    assert "Skewed" not in shell.session.link()
    press(shell, "Export")
    assert saved["all-columns.html"].count('class="kc-card"') == 1
    assert "match “Skewed”" in saved["all-columns.html"]
    monkeypatch.setattr(columns, "_PAGE_SIZE", 2)
    widget(shell, "Search names and flags").value_input = ""
    press(shell, "Next")
    assert names(shell) == ["humps"]
    press(shell, "Save as one page")
    assert saved["all-columns.html"].count('class="kc-card"') == 3


@pytest.mark.slow
def test_the_work_stops_when_cancelled_or_out_of_sight(frame, monkeypatch):
    shell, waiting = with_table(frame), []
    run = shell.session.worker.run
    monkeypatch.setattr(overview, "_FIRST_SECONDS", -1)  # one column a batch
    monkeypatch.setattr(overview, "_BATCH_SECONDS", -1)
    monkeypatch.setattr(
        shell.session.worker,
        "run",
        lambda topic, *rest, **options: (
            waiting.append(rest) if topic == "overview" else run(topic, *rest, **options)
        ),
    )

    def step():
        work, then = waiting.pop()
        then(work())

    press(shell, "See all columns")
    step()
    assert (names(shell), "Looked at 1 of 4 columns" in words(shell)) == (["plain"], True)
    press(shell, "Cancel")
    step()
    assert (waiting, "Stopped after 2 of 4" in words(shell)) == ([], True)
    press(shell, "Go on")
    click(shell, "plain")
    step()
    assert waiting == []
    press(shell, "See all columns")
    step()
    assert (waiting, names(shell)) == ([], ["humps", "long", "plain"])


@pytest.mark.slow
def test_it_follows_the_data(frame):
    shell = with_table(frame)
    press(shell, "See all columns")
    shell.opener.pick("faithful_272")
    assert names(shell) == list(kc.overview(kc.load_example("faithful_272")).table.index)
    shell.opener.pick("known")
    assert "A known density has no table" in words(shell)
    assert "humps" not in words(shell)
