"""Tables as agencies and instruments write them: years as names, settings above, summaries below."""

import numpy as np
import pytest

import kernelcore as kc
from tests.tables.files import contents, doubts, note, read, xlsx

VALUES = np.round(np.random.default_rng(1).gamma(1, 30, 190), 2)
MEAN, DEVIATION = VALUES.mean(), VALUES.std(ddof=1)


def lines(rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def words(count):
    """Distinct labels made of letters alone, as names are."""
    return ["".join(chr(97 + int(digit)) for digit in str(100 + i)).title() for i in range(count)]


@pytest.mark.parametrize(
    "names",
    [
        ["2023", "2022", "2021"],
        ["2021", "2023", "2022"],
        ["1850", "1900", "1950"],
        ["1/22/20", "1/23/20", "1/24/20"],
        ["2023-03", "2023-02", "2023-01"],
        ["2023.0", "2022.0", "2021.0"],
        ["400", "410", "420"],
    ],
)
def test_years_dates_and_wavelengths_are_names_in_any_order(names):
    values = np.round(np.random.default_rng(0).normal(80, 3, (40, 3)), 1)
    table = read(
        lines([["Country", *names], *([name, *row] for name, row in zip(words(40), values, strict=True))])
    )
    assert list(table.frame) == ["Country", *names]
    assert (table.column().tolist(), doubts(table)) == (values[:, 0].tolist(), ["ambiguous-header"])


def test_years_are_names_above_counts_that_may_look_like_years():
    values = np.random.default_rng(0).integers(500, 4000, (60, 3))
    assert ((values > 1900) & (values < 2100)).any()
    table = read(
        lines([["Town", 2023, 2022, 2021], *([w, *row] for w, row in zip(words(60), values, strict=True))])
    )
    assert table.column("2023").tolist() == values[:, 0].tolist()


@pytest.mark.parametrize(
    "text", ["a,1990,1985\nb,1971,1960\nc,2001,1999\n", "1,2,3\n" + "5,1,4\n2,6,1\n1,2,9\n" * 5]
)
def test_a_first_row_like_the_others_is_data(text):
    assert read(text, separator=",").header is None


@pytest.mark.parametrize("labels", [[f"S{i}" for i in range(190)], words(190), range(1, 191)])
@pytest.mark.parametrize(
    "settings",
    [
        "Year;2024\nBatch;17\n",
        "Batch;17\nYear;2024\n",
        "Year;2024\n",
        "Date;2024-03-01\nTemp;21.5\n",
        "Year;2024\nOperator;Smith\n",
        "Year;2024\nOperator;Smith\nBatch;17\n",
        "Operator;Smith\nYear;2024\nSerial;55012\n",
    ],
)
def test_settings_above_the_header_are_not_data(settings, labels):
    table = read(settings + lines([["Sample", "Value"], *zip(labels, VALUES, strict=True)], ";"))
    assert table.header == settings.count("\n") + 1
    assert table.column("Value").tolist() == VALUES.tolist()


@pytest.mark.parametrize("header", ["", "name,x\n"])
@pytest.mark.parametrize("labels", [[f"S{i}" for i in range(190)], words(190)])
def test_an_early_row_with_a_word_for_a_value_is_no_header(header, labels):
    cells = [*VALUES[:2], "failed", *VALUES[3:]]
    table = read(header + lines(zip(labels, cells, strict=True)))
    assert (len(table.frame), doubts(table)) == (190, ["left-out"])


SUMMARIES = [
    [("Mittelwert", MEAN), ("Standardabweichung", DEVIATION), ("Anzahl", 190)],
    [("Mean", MEAN), ("CV %", 100 * DEVIATION / MEAN)],
    [("Średnia", MEAN)],
    [("Yhteensä", VALUES.sum())],
    [("Минимум", VALUES.min()), ("Максимум", VALUES.max()), ("Среднее", MEAN)],
    [("平均", MEAN), ("中央値", np.median(VALUES)), ("歪度", 1.71), ("標準偏差", VALUES.std())],
]


@pytest.mark.parametrize("summary", SUMMARIES)
@pytest.mark.parametrize("gap", ["", "\n"])
@pytest.mark.parametrize("labels", [[f"P{i}" for i in range(190)], range(1, 191)])
def test_summaries_in_any_language_are_left_out(summary, gap, labels):
    below = lines([(label, round(value, 2)) for label, value in summary], ";")
    text = lines([("Probe", "Wert"), *zip(labels, VALUES, strict=True)], ";") + gap + below
    table = read(text.replace(".", ","))
    assert contents(table) == {"Probe": list(labels), "Wert": VALUES.tolist()}
    assert [each.code for each in table.notes] == ["total-row"]
    assert summary[0][0] in table.notes[0].message


@pytest.mark.parametrize(
    "below",
    [
        f"Média;{MEAN:.2f}\nAssimetria;1.7\nCurtose;6.1\nAmplitude;171\nAIQ;31.5\n",
        f"Média;{MEAN:.2f}\nFonte: IBGE\n",
        f"Keskiarvo;{MEAN:.0f}\n",
    ],
)
def test_a_labelled_block_below_a_blank_line_goes_as_a_whole(below):
    table = read(lines([("n", "x"), *enumerate(VALUES, 1)], ";") + "\n" + below)
    assert table.column().tolist() == VALUES.tolist()


def test_settings_above_a_short_table_are_not_data():
    table = read("Year;2024\nBatch;17\nSample;Value\nA;1,5\nB;2,5\nC;3,1\n")
    assert contents(table) == {"Sample": ["A", "B", "C"], "Value": [1.5, 2.5, 3.1]}


def test_percentiles_of_several_variables_get_a_warning():
    table = read("percentile,men,women\n5,160,150\n25,170,158\n50,176,163\n75,181,168\n95,190,176\n")
    assert doubts(table) == ["unused-classes"]


def test_a_summary_among_names_is_left_out_with_a_doubt():
    table = read(lines([("name", "x"), *zip(words(190), VALUES, strict=True), ("Keskiarvo", round(MEAN, 3))]))
    assert (table.column().tolist(), doubts(table)) == (VALUES.tolist(), ["total-row"])


def test_summaries_of_whole_numbers_leave_them_whole_in_a_sheet():
    counts = np.random.default_rng(0).poisson(20, (50, 2))
    rows = [["plot", "oak", "ash"], *([f"p{i}", *row] for i, row in enumerate(counts.tolist()))]
    table = read(xlsx({"trees": [*rows, ["gemiddelde", *counts.mean(axis=0).tolist()]]}))
    assert table.column().tolist() == counts[:, 0].tolist()
    assert table.column().dtype.kind == "i"


def test_bare_statistics_are_left_out_only_if_they_cannot_be_chance():
    several = read(lines([["x"], *zip(VALUES), [round(MEAN, 4)], [round(DEVIATION, 4)]]))
    assert (len(several.frame), doubts(several)) == (190, ["total-row"])
    one = read(lines([["x"], *zip(VALUES), [round(MEAN, 2)]]))
    assert (len(one.frame), doubts(one)) == (191, ["possible-total"])


def test_a_last_row_that_is_typical_or_a_row_number_stays():
    heights = np.random.default_rng(0).normal(170, 8, 99).round().astype(int).tolist()
    heights.append(round(np.mean(heights)))
    table = read(lines([("", "name", "height"), *zip(range(100), words(100), heights, strict=True)]))
    assert (table.column().tolist(), table.notes) == (heights, ())


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["259", "2.806", "10.279"], [259, 2806, 10279]),
        (["259", "2,806", "10,279"], [259, 2806, 10279]),
        (["12 €", "85 €", "310 €", "45.000 €", "98.500 €"], [12, 85, 310, 45000, 98500]),
        (["3", "2.806", "10.279"], [3, 2.806, 10.279]),
        (["999", "2.806", "10.279"], [999, 2.806, 10.279]),
    ],
)
def test_whole_numbers_show_whether_a_mark_groups_thousands(cells, expected):
    table = read(lines([("id", "price"), *enumerate(cells, 1)], ";"))
    assert (table.column().tolist(), doubts(table)) == (expected, ["ambiguous-decimal"])


def test_prices_with_points_for_thousands_have_one_mode():
    prices = np.random.default_rng(0).lognormal(7.5, 1, 3000).round().astype(int)
    table = read(
        lines([("id", "price"), *((i, f"{p:,}".replace(",", ".")) for i, p in enumerate(prices))], ";")
    )
    assert table.column().tolist() == prices.tolist()


@pytest.mark.parametrize(
    "text",
    [
        "le,count\n0.01,23\n0.025,370\n0.05,2900\n0.1,4990\n+Inf,5000\n",
        "le,count\n+Inf,5000\n0.01,23\n0.025,370\n0.05,2900\n0.1,4990\n",
        "seconds,count\n0.01,23\n0.025,370\n0.05,2900\n0.1,4990\ninf,5000\n",
        "le,count\n0.01,23\n0.025,347\n0.05,2530\n0.1,2090\n+Inf,10\n",
        'rpc_bucket{le="0.01"} 23\nrpc_bucket{le="0.025"} 370\nrpc_bucket{le="0.05"} 2900\n'
        'rpc_bucket{le="0.1"} 4990\nrpc_bucket{le="+Inf"} 5000\nrpc_sum 240.5\nrpc_count 5000\n',
        "host,le,count\na,0.01,20\na,0.025,300\na,0.05,2000\na,0.1,4000\na,+Inf,4010\n"
        "b,0.01,3\nb,0.025,70\nb,0.05,900\nb,0.1,990\nb,+Inf,990\n",
    ],
)
def test_running_totals_become_classes(text):
    table = read(text)
    edges, counts = table.classes()
    assert (edges.tolist(), counts.tolist()) == ([0, 0.01, 0.025, 0.05, 0.1, 0.2], [23, 347, 2530, 2090, 10])
    assert doubts(table) == ["open-class"]


@pytest.mark.parametrize(
    "text",
    [
        "size,cumulative count\n0,0\n10,5\n20,14\n30,20\n",
        "size,cum. frequency\n0-10,5\n10-20,14\n20-30,20\n",
        "size,count\nunder 10,5\nunder 20,14\nunder 30,20\n",
    ],
)
def test_an_ogive_becomes_classes(text):
    edges, counts = read(text).classes()
    assert (edges.tolist(), counts.tolist()) == ([0, 10, 20, 30], [5, 9, 6])


@pytest.mark.parametrize(
    ("name", "labels"),
    [
        ("percentile", [0, 10, 25, 50, 75, 90, 100]),
        ("Quantile", [0, 0.1, 0.25, 0.5, 0.75, 0.9, 1]),
        ("cumulative %", [0, 10, 25, 50, 75, 90, 100]),
        ("stat", ["min", "p10", "p25", "median", "p75", "p90", "max"]),
        ("", ["0%", "10%", "25%", "50%", "75%", "90%", "100%"]),
        ("rank", ["Min", "10th", "25th", "50th", "75th", "90th", "Max"]),
    ],
)
def test_percentiles_become_classes_with_a_doubt_on_their_number(name, labels):
    limits = [2, 11, 18, 27, 41, 60, 150]
    table = read(lines([(name, "ms"), *zip(labels, limits, strict=True)]))
    edges, counts = table.classes()
    assert (edges.tolist(), counts.tolist()) == (limits, [10, 15, 25, 25, 15, 10])
    assert "100 values" in note(table, "running-totals").message
    assert kc.estimate(kc.Sample.from_classes(edges, counts)).cdf(27) == pytest.approx(0.5, abs=0.05)


def test_percentiles_that_stop_short_leave_open_classes():
    table = read("percentile,ms\n50,20\n90,45\n95,45\n99,80\n99.9,200\n")
    edges, counts = table.classes()
    assert (edges.tolist(), counts.tolist()) == ([0, 20, 45, 80, 200, 440], [500, 450, 40, 9, 1])


@pytest.mark.parametrize(
    "text",
    [
        "name,score,percentile\nAda,52,10\nBo,61,40\nCy,70,75\nDi,88,99\n",
        "plot,score\nP1,52\nP2,61\nP3,70\nP4,88\n",
        "dose,score\n25%,52\n50%,61\n75%,70\n100%,88\n",
        "score,count,cumulative\n52,3,3\n61,9,12\n70,4,16\n88,1,17\n",
    ],
)
def test_other_rising_columns_are_not_running_totals(text):
    assert read(text).column("score").tolist() == [52, 61, 70, 88]


def test_counts_that_never_fall_are_suspected():
    table = read("ms,count\n1,3\n2,40\n5,300\n10,480\n20,498\n50,500\n")
    assert "running totals" in note(table, "counts").message


@pytest.mark.parametrize(
    "names", ["YY MM DD hh", "#YY MM DD hh", "year month day hour", "Jahr Monat Tag Stunde", "YYYY MM DD mm"]
)
def test_the_parts_of_a_date_are_not_the_default(names):
    speeds = np.random.default_rng(0).gamma(4, 2, 300).round(1)
    rows = [
        (2023 + i // 200, 1 + i // 90, 1 + i // 4 % 28, 6 * (i % 4), v, 1000 + v)
        for i, v in enumerate(speeds)
    ]
    assert read(f"{names} WSPD PRES\n" + lines(rows, " ")).default_column == "WSPD"


@pytest.mark.parametrize(("name", "expected"), [("mm", "mm"), ("day", "day"), ("year", "year")])
def test_a_lone_name_of_a_unit_may_be_a_measurement(name, expected):
    assert read(f"{name},x\n3,1.5\n11,2.5\n7,1\n4,8\n").default_column == expected


@pytest.mark.parametrize("offset", [1e9, 1e12, 1e15, 1e150])
def test_large_values_that_differ_little_are_not_their_own_mean(offset):
    values = offset * (1 + 1e-11 * np.random.default_rng(0).random(50))
    table = read(lines(zip(words(50), values, strict=True)))
    assert (len(table.frame), doubts(table)) == (50, [])


def test_years_in_steps_are_names_above_values_that_all_look_like_years():
    table = read("town,2019,2020,2021\nA,1900,1950,2040\nB,1400,1800,2500\nC,2010,1985,1770\n")
    assert table.column("2019").tolist() == [1900, 1400, 2010]


def test_a_percentile_that_cannot_be_read_is_not_lost_in_silence():
    table = read("percentile,latency\n25,120 ms\n50,250 ms\n75,491 ms\n90,700 ms\n95,1.2 s\n99,5.8 s\n")
    assert '"1.2 s"' in next(each for each in table.notes_for() if each.code == "left-out").message


@pytest.mark.parametrize(
    "text",
    [
        "size,count\nmore than 0,100\nmore than 10,90\nmore than 20,40\nmore than 30,5\n",
        "size,cumulative count\n0,100\n10,90\n20,40\n30,5\n",
    ],
)
def test_totals_that_count_from_above_get_a_warning(text):
    assert "unused-classes" in doubts(read(text))


def test_one_open_class_in_many_rows_is_no_ogive():
    rows = [
        (litter, deaths, 10 * litter + i) for litter in (7, 8, 9) for i, deaths in enumerate(["0", "1", "2+"])
    ]
    assert read(lines([("litter", "deaths", "Freq"), *rows])).frame.shape == (9, 3)
