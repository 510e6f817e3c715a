"""Dates, times of day and durations."""

import pandas as pd
import pytest

from tests.tables.files import contents, doubts, note, read


@pytest.mark.parametrize(
    ("cell", "moment"),
    [
        ("2024-03-25", "2024-03-25"),
        ("2024/3/25", "2024-03-25"),
        ("25.03.2024", "2024-03-25"),
        ("25/03/2024 14:30", "2024-03-25 14:30"),
        ("3/25/2024 2:30:15 PM", "2024-03-25 14:30:15"),
        ("3/25/24 12:05 AM", "2024-03-25 00:05"),
        ("25-Mar-2024", "2024-03-25"),
        ("March 25, 2024", "2024-03-25"),
        ("Mon, 25 Mar 2024 14:30:00 GMT", "2024-03-25 14:30"),
        ("2024-03", "2024-03-01"),
        ("1492-10-12", "1492-10-12"),
        ("2024-03-25 14:30:15.25", "2024-03-25 14:30:15.25"),
        ("2024-03-25T14:30:15.123456789Z", "2024-03-25 14:30:15.123456789"),
        ("2024-03-25T14:30:00-05:30", "2024-03-25 20:00"),
    ],
)
def test_dates(cell, moment):
    for text in (f"when\n{cell}\n{cell}\n", f"{cell}\n{cell}\n", f"g;when\na;{cell}\nb;{cell}\n"):
        values = read(text).column()
        assert values.dtype.kind == "M"
        assert values.tolist() == [pd.Timestamp(moment)] * 2


@pytest.mark.parametrize(
    ("cell", "seconds"),
    [
        ("14:30:15", 52215),
        ("2:30 pm", 52200),
        ("125:00:01.5", 450001.5),
        ("-0:01:30", -90),
        ("1:23.45", 83.45),
        ("2 days 01:00:00", 176400),
        ("-1 day, 23:00:00", -3600),
        ("1h 30m", 5400),
        ("PT1M30.5S", 90.5),
    ],
)
def test_times_and_durations(cell, seconds):
    table = read(f"took\n{cell}\n{cell}\n")
    assert table.column().dt.total_seconds().tolist() == [seconds] * 2
    assert not doubts(table)


def test_an_ambiguous_day_and_month_is_noted_and_can_be_switched():
    text = "day\n01/02/2024\n03/04/2024\n"
    table = read(text)
    assert table.column().dt.month.tolist() == [1, 3]
    assert "month, day, year" in note(table, "ambiguous-date").message
    assert "dayfirst" in note(table, "ambiguous-date").message
    for settled in (read(text, dayfirst=True), read(text + "13/04/2024\n")):
        assert (settled.column().dt.month.tolist()[:2], doubts(settled)) == ([2, 4], [])


def test_an_impossible_date_is_left_out():
    table = read("day\n2024-02-28\n2024-02-30\nNA\n2024-03-01\n")
    assert contents(table)["day"] == [pd.Timestamp("2024-02-28"), None, None, pd.Timestamp("2024-03-01")]
    assert '"2024-02-30" on line 3' in note(table, "left-out").message


def test_two_part_times_are_noted():
    table = read("t\n9:30\n14:05\n")
    assert (table.column().dt.total_seconds().tolist(), doubts(table)) == ([34200, 50700], ["ambiguous-time"])
    race = read("t\n59:10\n1:02:30\n")
    assert (race.column().dt.total_seconds().tolist(), doubts(race)) == ([3550, 3750], ["ambiguous-time"])
