"""One small valid file of each format."""

import gzip

import numpy as np

from tests.tables import files

ROWS = [["name", "x"], ["a", 1.5], ["b", 2.5], ["c", 4]]
CSV = b'# c\nname,x,day\n"a, b",1.5,2024-01-02\nb,"1,234.5",3/4/24\nc,NA,12:30\nTotal,9,\n'
VALID = {
    "csv": CSV,
    "utf-16": CSV.decode().encode("utf-16"),
    "gzip": gzip.compress(CSV, mtime=0),
    "zip": files.zipped({"a.csv": CSV}),
    "json": b'{"data": [{"x": 1.5, "g": "a\\u00e9"}, {"x": 2e3, "g": {"h": [1]}}], "n": [[1, 2], [3]]}',
    "jsonl": b'{"x": 1.5, "g": "a"}\n{"x": null}\n{"x": -2e3, "g": "b"}\n',
    "parquet": files.parquet(
        {"x": [1.5, 2.5], "g": ["a", "b"], "t": np.array([1, 2], "M8[s]")}, compression="none"
    ),
    "npy": files.npy(np.array([(1.5, "a", 3)] * 2, [("x", "f8"), ("g", "U1"), ("t", "M8[D]")])),
    "xlsx": files.xlsx({"Data": ROWS}),
    "xls": files.xls({"Data": ROWS}),
    "ods": files.ods({"Data": ROWS}),
}
