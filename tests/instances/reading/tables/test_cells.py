"""Bytes to cells: the same jobs, as people save and type them."""

import codecs
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import schedgap
from support.files import NUTS, delimited, metal_nuts, refusal, saved, saved_workbook

BODY = NUTS[1:]
PLAIN = delimited(NUTS)
SPELLINGS = {
    "plain": PLAIN,
    "utf-8 with a mark": PLAIN.encode("utf-8-sig"),
    "utf-16": delimited(NUTS, "\t", "\r\n").encode("utf-16"),
    "utf-16 without a mark": PLAIN.encode("utf-16-be"),
    "utf-32": codecs.BOM_UTF32_LE + PLAIN.encode("utf-32-le"),
    "semicolons": delimited(NUTS, ";"),
    "pipes": delimited(NUTS, " | "),
    "spaces": delimited(NUTS, "   "),
    "a sep line": "sep=:\n" + delimited(NUTS, ":"),
    "old Mac line ends": delimited(NUTS, end="\r"),
    "a title": "Plan for week 12, hall B\nOrder:,4711,Due date:,soon\n\n" + PLAIN,
    "empty rows": delimited(NUTS, end="\n,,,,\n\n"),
    "padding": delimited(["", *row, "", ""] for row in NUTS),
    "quotes": delimited([f'"{cell}"' for cell in row] for row in NUTS),
    "symbols": delimited([["j", "p_j", "d_j", "w_j", "Level"], *BODY]),
    "words and units": delimited([[" Order ", "Processing Time (h)", "DUE DATE [h]", "w", "level"], *BODY]),
    "a row of units": delimited([NUTS[0], ["", "h", "h", "-", ""], *BODY]),
    "a pandas index": delimited([["", *NUTS[0]], *([place, *row] for place, row in enumerate(BODY))]),
    "decimal commas": delimited([NUTS[0], *([job, f"{p},0", *rest] for job, p, *rest in BODY)], ";"),
    "units in the cells": delimited([NUTS[0], *([job, f"{p} h", *rest] for job, p, *rest in BODY)]),
    "another order": delimited(row[::-1] for row in NUTS),
    "a repeated header": delimited([*NUTS[:4], NUTS[0], *NUTS[4:]]),
    "a total and a note": PLAIN + "Total,324,,,\n\nPrinted on Monday\n",
    "a comment": delimited([*NUTS[:3], ["# rush orders"], *NUTS[3:]]),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_every_spelling_gives_the_same_instance(tmp_path, spelling):
    instance = schedgap.read(saved(tmp_path, SPELLINGS[spelling]), levels="1,2,2")
    assert (instance.fingerprint, instance.job_names) == (metal_nuts().fingerprint, tuple("1234567"))


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["Müller", "Café"]),
        ("cp1251", ["Заказ первый", "Деталь большая"]),
        ("cp1250", ["Łożysko duże", "Wałek stalowy"]),
        ("cp932", ["ボルトの注文", "ナットの注文"]),
    ],
)
def test_windows_code_pages(tmp_path, caplog, encoding, names):
    path = saved(tmp_path, f"job;p;d;w\n{names[0]};1;2;3\n{names[1]};4;5;6\n".encode(encoding))
    assert schedgap.read(path, machines=1).durations.tolist() == [1, 4]
    assert "--encoding" in caplog.text
    assert schedgap.read(path, machines=1, encoding=encoding).job_names == tuple(names)
    if encoding in ("cp1252", "cp1251"):
        assert schedgap.read(path, machines=1).job_names == tuple(names)


def test_one_stray_byte_does_not_spoil_the_other_names(tmp_path):
    content = "job,p,d\nSøren,1,2\nFräse,1,2\n".encode() + "Café,1,2\n".encode("cp1252")
    assert schedgap.read(saved(tmp_path, content), machines=1).job_names == ("Søren", "Fräse", "Café")


@pytest.mark.parametrize(
    ("cells", "options", "expected"),
    [
        (["0,1", "0,2"], {}, ["0.1", "0.2"]),
        (["1,234", "2,5"], {}, ["1.234", "2.5"]),
        (["1,234", "2.5"], {}, ["1234", "2.5"]),
        (["1.234,5", "1.234"], {}, ["1234.5", "1234"]),
        (["1\u202f234", "1'000.5"], {}, ["1234", "1000.5"]),
        (["1,234", "2"], {"decimal": "comma"}, ["1.234", "2"]),
        (["1,234", "2"], {"decimal": "."}, ["1234", "2"]),
        (["1:30", "90 min"], {"time_unit": "hours"}, ["1.5", "1.5"]),
    ],
)
def test_decimals_are_exact(tmp_path, cells, options, expected):
    path = saved(tmp_path, "p;d\n" + "".join(f"{cell};5\n" for cell in cells))
    instance = schedgap.read(path, machines=1, **options)
    durations = [Fraction(ticks, instance.time_scale) for ticks in instance.durations.tolist()]
    assert durations == list(map(Fraction, expected))


def test_a_formula_without_a_value_is_not_a_blank(tmp_path):
    path = saved_workbook(tmp_path, Jobs=[["p", "d", "w"], [1, 2, "=A2*2"]])
    assert "sheet 'Jobs', row 2, column 'w': 'a formula that was never" in refusal(path, machines=1)


def test_data_frames():
    frame = pd.DataFrame(BODY, columns=NUTS[0])
    for form in (frame, frame.set_index("job"), frame.convert_dtypes(), frame.astype(str).reset_index()):
        instance = schedgap.from_frame(form, levels=[1, 2, 2])
        assert (instance.fingerprint, instance.job_names) == (metal_nuts().fingerprint, tuple("1234567"))
    narrow = pd.DataFrame(
        {"p": np.float32([0.1, 2]), "d": [1, 2], "eligible": [{"A"}, ["A", "B"]]}, ["x", "y"]
    )
    instance = schedgap.from_frame(narrow)
    assert (instance.job_names, instance.durations.tolist()) == (("x", "y"), [1, 20])
    assert instance.eligible.tolist() == [[True, False], [True, True]]
    with pytest.raises(schedgap.InputError, match="the DataFrame: row 1, column 'p'"):
        schedgap.from_frame(pd.DataFrame({"p": [1, np.nan], "d": [1, 2]}), machines=1)
