"""Write the workbooks that the tests of tables read, with other programs' writers.

Usage: python scripts/reference/tables.py crates/io/formats/tests/data/tables
Needs openpyxl, pandas, odfpy and xlwt.
"""

import sys
from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from pathlib import Path

import openpyxl
import pandas as pd
import xlwt
from openpyxl.utils.datetime import CALENDAR_MAC_1904

Rows = list[Sequence[object]]

# Two seizures, either side of midnight, in a recording that starts at 22:00 on 4 March 2021.
ONSETS = [datetime(2021, 3, 4, 23, 59, 50), datetime(2021, 3, 5, 1, 0, 0, 500_000)]
LENGTHS = [timedelta(seconds=30), timedelta(seconds=90)]
SPANS = [(onset, onset + length) for onset, length in zip(ONSETS, LENGTHS, strict=True)]
DATED: Rows = [["Onset", "Offset"], *([a, b] for a, b in SPANS)]
SHEETS: dict[str, Rows] = {
    "seconds": [["onset", "offset"], [7190, 7220], [10800.5, 10890.5]],
    "dates": DATED,
    "times": [["Start", "End"], *([a.time(), b.time()] for a, b in SPANS)],
    "apart": [
        ["Date", "Time", "Duration"],
        *([a.date(), a.time(), b - a] for a, b in SPANS),
    ],
    "titled": [
        ["Ward", "3B"],
        [],
        [None, None],
        [" ONSET ", "Duration (s)"],
        ["7190", 30],
        [],
        [10800.5, "90 "],
    ],
    "days only": [["onset", "duration"], [date(2021, 3, 5), 30]],
    "cohort": [["subject", "onset", "offset"], ["007", 1, 2], ["7", 3, 4]],
    "007": [["onset", "offset"], [time(22, 1), time(22, 2)]],
}


def xlsx(path: Path, sheets: dict[str, Rows], *, mac: bool = False) -> None:
    book = openpyxl.Workbook()
    book.remove(book["Sheet"])
    if mac:
        book.epoch = CALENDAR_MAC_1904
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(list(row))
        # A formatted but empty cell in the far corner, as a stray click leaves.
        sheet["XFD1048576"].number_format = "0.00"
    book.save(path)


def xls(path: Path) -> None:
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet1")
    style = xlwt.easyxf(num_format_str="dd/mm/yyyy hh:mm:ss")
    for r, row in enumerate(DATED):
        for c, cell in enumerate(row):
            # xlwt drops fractions of a second from a datetime, but not from a count of days.
            days = isinstance(cell, datetime) and (
                cell - datetime(1899, 12, 30)
            ) / timedelta(1)
            sheet.write(r, c, days or cell, style)
    book.save(str(path))


def main(folder: Path) -> None:
    xlsx(folder / "forms.xlsx", SHEETS)
    xlsx(
        folder / "noted.xlsx",
        {"Notes": [["Simulated"]], "List": DATED, "Empty": []},
        mac=True,
    )
    xls(folder / "old.xls")
    pd.DataFrame(SPANS, columns=["onset", "offset"]).to_excel(
        folder / "open.ods", index=False
    )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
