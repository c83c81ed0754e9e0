"""How long `schedgap.read` takes at the limits, and how soon it refuses a file beyond them.

Run: python performance/reading.py [PART OF A NAME]. Each file is read in a new process, whose start is
counted.
"""

import json
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable, Iterable
from io import BytesIO
from pathlib import Path

from openpyxl import Workbook

READ = """
import sys, time, schedgap
try:
    outcome = repr(schedgap.read(sys.argv[1]))
except schedgap.InputError as error:
    outcome = "refused: " + str(error).partition(": ")[2]
print(f"{time.process_time():5.2f} s of CPU  {outcome:.80}")
"""


def table(jobs: int, decimals: str = "", last: str = "") -> bytes:
    rows = (f"J{job},{job % 99 + 1}{decimals},{job * 7},{job % 9}\n" for job in range(jobs))
    return f"# machines: 50\njob,duration,due,weight\n{''.join(rows)}{last}".encode()


def matrix(jobs: int, columns: int, problem: str, due: str = "") -> bytes:
    header = ",".join(f"M{column + 1}" for column in range(columns)) + (",due" if due else "")
    row = ",".join(str(column % 99 + 1) for column in range(columns))
    return f"# problem: {problem}\n{header}\n".encode() + f"{row}{due}\n".encode() * jobs


def instance(jobs: int, machines: int = 50) -> bytes:
    rows = [{"duration": job % 99 + 1, "due": job * 7} for job in range(jobs)]
    return json.dumps({"problem": "tardy-jobs", "machines": machines, "jobs": rows}).encode()


def workbook(part: str, chunks: Iterable[bytes]) -> bytes:
    plain, packed = BytesIO(), BytesIO()
    Workbook().save(plain)
    with zipfile.ZipFile(plain) as source, zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as target:
        for name in set(source.namelist()) - {part}:
            target.writestr(name, source.read(name))
        with target.open(part, "w") as file:
            file.writelines(chunks)
    return packed.getvalue()


def sheet(rows: Iterable[str]) -> bytes:
    start = '<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><sheetData>'
    xml = start + "".join(f"<row>{row}</row>" for row in rows) + "</sheetData></worksheet>"
    return workbook("xl/worksheets/sheet1.xml", [xml.encode()])


def job_sheet(jobs: int) -> bytes:
    header = "".join(f'<c t="inlineStr"><is><t>{name}</t></is></c>' for name in ("p", "d", "alpha", "beta"))
    return sheet([header, *(f"<c><v>{job % 9 + 1}</v></c>" * 4 for job in range(jobs))])


FILES: dict[str, Callable[[], bytes]] = {
    "at-100000-jobs.csv": lambda: table(100_000),
    "at-100000-jobs-decimals.csv": lambda: table(100_000, ".25"),
    "at-100000-jobs.json": lambda: instance(100_000),
    "at-100000-jobs.xlsx": lambda: job_sheet(100_000),
    "at-100000-operations.csv": lambda: matrix(500, 200, "open-shop"),
    "at-2500000-cells.csv": lambda: matrix(2_490, 1_000, "weighted-tardiness", ",9"),
    "past-100001-jobs.csv": lambda: table(100_001),
    "past-100001-jobs.json": lambda: instance(100_001),
    "past-100001-jobs.xlsx": lambda: job_sheet(100_001),
    "past-operations.csv": lambda: matrix(501, 200, "open-shop"),
    "past-operations-far.csv": lambda: matrix(12_000, 200, "open-shop"),
    "past-cells.csv": lambda: matrix(2_501, 1_000, "weighted-tardiness", ",9"),
    "past-machines.json": lambda: instance(100_000, 10**12),
    "past-magnitude-in-last-row.csv": lambda: table(99_999, last="last,1e30,1,1"),
    "past-size.csv": lambda: b"1,2\n" * 10**7,
    "past-empty-lines.csv": lambda: b"job,p,d" + b"\n" * 3 * 10**7,
    "past-nesting.json": lambda: b"[" * 200_000,
    "past-header.txt": lambda: b"1000000000 1000000000\n1 2\n",
    "past-zip-bomb.xlsx": lambda: workbook("xl/worksheets/sheet1.xml", [b" " * 2**20] * 1024),
    "past-cells.xlsx": lambda: sheet(["<c><v>1</v></c>" * 1_000] * 4_000),
    "past-styles.xlsx": lambda: workbook("xl/styles.xml", [b"<styleSheet>", b"<xf/>" * 10**7]),
}

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        for name, content in FILES.items():
            if all(part in name for part in sys.argv[1:]):
                path = Path(folder, name)
                path.write_bytes(content())
                began = time.perf_counter()
                run = subprocess.run(
                    [sys.executable, "-c", READ, path], capture_output=True, text=True, check=True
                )
                print(f"{name:32}{time.perf_counter() - began:6.2f} s  {run.stdout}", end="", flush=True)
