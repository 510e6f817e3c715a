"""Time and memory of ``read_table`` under the app's limits, on large files and on files past a limit.

Each file is read in a thread of a fresh process, as the app reads it, while the main thread asks to run
every millisecond.
"""

import contextlib
import datetime
import gzip
import json
import subprocess
import sys
import tempfile
import threading
import time
import warnings
import zipfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import psutil
import pyreadstat
import rdata

from kernelcore import DataError
from kernelcore.tables import APP_LIMITS, read_table
from tests.tables import files

MILLION = 1_000_000
BLOCK_ROWS = 10_000


def block_of(line):
    pairs = np.random.default_rng(0).normal(100, 15, (BLOCK_ROWS, 2))
    return "".join(line.format(*pair) for pair in pairs)


def repeated(path, head, block, times, tail="", packed=False):
    """With ``packed``, the file is a chain of gzip members, so that a gigabyte is quick to write."""
    head, block, tail = (
        gzip.compress(part.encode()) if packed else part.encode() for part in (head, block, tail)
    )
    with path.open("wb") as file:
        file.writelines([head, *[block] * times, tail])


def numbers(path, rows, tail=""):
    repeated(path, "x,y\n", block_of("{:.4f},{:.4f}\n"), rows // BLOCK_ROWS, tail)


def decimal_commas(path):
    repeated(path, "Ort;Länge\n", block_of('"Köln";{:.4f}\n').replace(".", ","), 1000)


def dates(path):
    days = (datetime.date(2000, 1, 1) + datetime.timedelta(day) for day in range(BLOCK_ROWS))
    block = "".join(
        f"{day:%d/%m/%Y},{x:.2f}\n" for day, x in zip(days, 100 + normal(BLOCK_ROWS), strict=True)
    )
    repeated(path, "day,x\n", block, 1000)


def json_lines(path):
    repeated(path, "", block_of('{{"x": {:.4f}, "y": {:.4f}}}\n'), 100)


def json_array(path):
    repeated(path, "[", block_of("{:.4f},"), 500, "1]")


def padded_workbook(path, write, part, before, filler, times):
    """A small workbook with the filler repeated inside one of its parts."""
    members = files.members_of(write({"Data": [["x", "y"]]}))
    start, mark, end = members.pop(part).partition(before)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in members.items():
            archive.writestr(name, content.replace(b'<dimension ref="A1:B1"', b'<dimension ref="A1"'))
        with archive.open(part, "w") as member:
            member.writelines([start, *[filler] * times, mark, end])


def sheet(path, filler, times):
    padded_workbook(path, files.xlsx, "xl/worksheets/sheet1.xml", b"</sheetData>", filler, times)


def from_bytes(make):
    return lambda path: path.write_bytes(make())


def normal(rows):
    return np.random.default_rng(0).normal(size=rows)


def written_with(write, rows):
    return lambda path: write(pd.DataFrame({"x": normal(rows), "y": normal(rows)}), str(path))


def rds(path, columns):
    rdata.write_rds(path, pd.DataFrame(columns), compression=None)


def stata_of_zeros(path, rows):
    pd.DataFrame({"x": np.zeros(rows, np.int8)}).to_stata(path, write_index=False)


LARGE = {
    "CSV, 1 million rows of 2 numbers": partial(numbers, rows=MILLION),
    "CSV, 3 million rows": partial(numbers, rows=3 * MILLION),
    "CSV, 10 million rows": partial(numbers, rows=10 * MILLION),
    "CSV, 10 million rows of quoted text and decimal commas": decimal_commas,
    "CSV, 10 million rows of day-first dates and numbers": dates,
    "CSV, 5,000 rows of 2,000 numbers": lambda path: repeated(path, "", "1.5," * 1999 + "2.5\n", 5000),
    "Parquet, 10 million numbers": from_bytes(lambda: files.parquet({"x": normal(10 * MILLION)})),
    "npy, 10 million numbers": from_bytes(lambda: files.npy(normal(10 * MILLION))),
    "JSON, 5 million numbers": json_array,
    "JSON Lines, 1 million records": json_lines,
    "xlsx, 1 million rows of 2 numbers": lambda path: sheet(
        path, block_of("<row><c><v>{:.4f}</v></c><c><v>{:.4f}</v></c></row>").encode(), 100
    ),
    "SPSS, 1 million rows of 2 numbers": written_with(pyreadstat.write_sav, MILLION),
    "Stata, 1 million rows of 2 numbers": written_with(pyreadstat.write_dta, MILLION),
    "SAS, 1 million rows of 2 numbers": written_with(pyreadstat.write_sas7bdat, MILLION),
    "R, 1 million rows of 2 numbers": lambda path: rds(path, {"x": normal(MILLION), "y": normal(MILLION)}),
    "R, 100,000 rows of text and a number": lambda path: rds(
        path, {"g": pd.array(["Köln"] * 100_000, "string[python]"), "x": normal(100_000)}
    ),
}
PAST_A_LIMIT = {
    "CSV of 201 MB": lambda path: repeated(path, "", "1.5\n" * 250_000, 201),
    "CSV of 10,000,001 rows": partial(numbers, rows=10 * MILLION, tail="1,2\n"),
    "gzip of 10,000,001 rows of 12 numbers": lambda path: repeated(
        path, "", ("100.125," * 11 + "1\n") * BLOCK_ROWS, 1000, "1," * 11 + "1\n", packed=True
    ),
    "gzip of 60,000 rows of 2,001 numbers": lambda path: repeated(
        path, "", ("100.125," * 2000 + "1\n") * 100, 600, packed=True
    ),
    "gzip of 400 million cells": lambda path: repeated(
        path, "", ("1," * 99 + "1\n") * 4000, 1000, packed=True
    ),
    "gzip of one line of 90 MB": lambda path: repeated(path, "", "1 " * 500_000, 90, packed=True),
    "gzip that unpacks to 10 GB": lambda path: repeated(path, "", "0" * MILLION, 10_000, packed=True),
    "xlsx that unpacks to 1.1 GB": lambda path: sheet(path, b" " * MILLION, 1100),
    "xlsx of 30 million cells": lambda path: sheet(
        path, b"<row>" + b"<c><v>1</v></c>" * 1000 + b"</row>", 30_000
    ),
    "xlsx with a cell at XFD1048576": from_bytes(lambda: files.far_cell_xlsx("XFD1048576")),
    "ods that unpacks to 1.1 GB": lambda path: padded_workbook(
        path, files.ods, "content.xml", b"</table:table>", b" " * MILLION, 1100
    ),
    "ods with a cell repeated 90 million times": from_bytes(lambda: files.repeated_ods(90_000, 1000)),
    "ods with a cell repeated 10 billion times": from_bytes(lambda: files.repeated_ods(MILLION, 10_000)),
    "Parquet of 10,000,001 rows": from_bytes(lambda: files.parquet({"x": np.zeros(10 * MILLION + 1)})),
    "Parquet of 100 GB of repeated text": from_bytes(lambda: files.repeated_text_parquet(MILLION, 100_000)),
    "Parquet of 2 GB of text stored as differences": from_bytes(
        lambda: files.delta_text_parquet(100_000, 20_000)
    ),
    "Stata of 10,000,001 rows": partial(stata_of_zeros, rows=10 * MILLION + 1),
    "npy that declares 10¹² numbers": from_bytes(lambda: files.npy_header((10**12,))),
}


def processor_time():
    return sum(psutil.Process().cpu_times()[:4])


def read_in_a_thread(path):
    """Print the outcome and the times as JSON. Stalls are in CPU time, which other load does not inflate."""
    warnings.simplefilter("ignore")
    read_table(b"x\n1\n2\n")  # the imports are not the file's cost
    result = {}

    def read():
        try:
            result["outcome"] = f"{len(read_table(path, limits=APP_LIMITS).frame):,} rows"
        except DataError as error:
            result["outcome"] = str(error)

    reader = threading.Thread(target=read)
    start, used, stall = time.perf_counter(), processor_time(), 0.0
    reader.start()
    while reader.is_alive():
        before = time.process_time()
        time.sleep(0.001)
        stall = max(stall, time.process_time() - before)
    result |= {"wall": time.perf_counter() - start, "processor": processor_time() - used, "stall": stall}
    print(json.dumps(result))


def measure(write):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "data")
        write(path)
        code = "import sys, tests.benchmarks.reading as r; r.read_in_a_thread(sys.argv[1])"
        root = Path(__file__).parents[2]
        child = psutil.Popen([sys.executable, "-c", code, path], stdout=subprocess.PIPE, cwd=root)
        peak = 0
        while child.poll() is None:
            with contextlib.suppress(psutil.Error):
                peak = max(peak, sum(each.memory_info().rss for each in [child, *child.children()]))
            time.sleep(0.01)
        return json.loads(child.stdout.read()) | {"size": path.stat().st_size, "peak": peak}


def report(cases):
    print("| File | Size, MB | Elapsed, s | Processor, s | Peak memory, MB | Longest stall, ms | Outcome |")
    print("|---|--:|--:|--:|--:|--:|---|")
    for name, write in cases.items():
        found = measure(write)
        print(
            f"| {name} | {found['size'] / 1e6:.1f} | {found['wall']:.1f} | {found['processor']:.1f} "
            f"| {found['peak'] / 1e6:.0f} | {1000 * found['stall']:.0f} | {found['outcome']} |",
            flush=True,
        )


def report_small_files():
    rows = [["x", "y"], *normal(400).round(3).reshape(-1, 2).tolist()]
    frame = pd.DataFrame(rows[1:], columns=rows[0])
    small = {
        "CSV": frame.to_csv(index=False).encode(),
        "xlsx": files.xlsx({"Data": rows}),
        "SPSS": files.written(pyreadstat.write_sav, frame),
        "R": files.written(lambda columns, path: rds(path, columns), frame),
    }
    print("| File of 200 rows | Processor, s |")
    print("|---|--:|")
    for name, data in small.items():
        read_table(data)
        used = processor_time()
        for _ in range(5):
            read_table(data)
        print(f"| {name} | {(processor_time() - used) / 5:.2f} |")


def main():
    report_small_files()
    print()
    report(LARGE)
    print()
    report(PAST_A_LIMIT)


if __name__ == "__main__":
    main()
