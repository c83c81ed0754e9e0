"""Flow shops as they are passed around, and the shops that share their layouts."""

import csv
import shutil

import pytest

import schedgap
from support import shared_data
from support.files import delimited, refusal, saved

FLOW = "hybrid-flow-shop"
ROWS = [[4, 6, 3, 1], [5, 2, 7, 9], [3, 8, 4, 2]]
BY_JOB, BY_MACHINE = delimited(ROWS, " "), delimited(zip(*ROWS, strict=True), " ")
CAPTION = "number of jobs, number of machines, initial seed, upper bound and lower bound :\n"
TAILLARD = f"{CAPTION} 3 4 12345 31 29\nprocessing times :\n{BY_MACHINE}"
RULE = " +++++++++++++++++++++++++++++\n"
SQUARE = "2 2\n5 6\n7 8\n"


def pairs(routes, time_first=False):
    order = slice(None, None, -1 if time_first else 1)
    rows = (zip(route, row, strict=True) for route, row in zip(routes, ROWS, strict=True))
    return "3 4\n" + delimited(([each for pair in row for each in pair[order]] for row in rows), " ")


def routed(routes, bounds="0 0"):
    return f"jobs machines\n3 4 0 0 {bounds}\nTimes\n{BY_JOB}Machines\n{delimited(routes, ' ')}"


def or_library(*instances):
    blocks = (f"{RULE}\n instance {name}\n\n{RULE} 3x4, by us\n{text}" for name, text in instances)
    return f"A set of instances, from\n1978 12, 333-351.\n{''.join(blocks)}{RULE} +++ EOF ++++++\n"


SHARED, CROSSED = [[0, 1, 2, 3]] * 3, [[0, 1, 2, 3], [3, 2, 1, 0], [1, 0, 2, 3]]


@pytest.mark.parametrize(
    "text",
    [
        TAILLARD,
        TAILLARD.removeprefix(CAPTION),
        TAILLARD.replace("processing times :\n", ""),
        TAILLARD.replace(BY_MACHINE, BY_JOB),
        f"3 4 12345 31 29\n{BY_MACHINE}",
        f"# a flow shop\n3 4\n{BY_JOB}",
        pairs(SHARED),
        pairs([[1, 2, 3, 4]] * 3, time_first=True),
        pairs([[2, 0, 3, 1]] * 3),
        pairs(SHARED).replace("3 4\n", "3\n4\n", 1),
        or_library(("car0", pairs(SHARED))),
        routed(SHARED),
    ],
)
def test_the_file_settles_that_it_is_a_flow_shop(tmp_path, text):
    shop = schedgap.read(saved(tmp_path, text, "shop.txt"))
    assert (shop.problem, shop.durations.tolist(), shop.stages, shop.assumptions) == (
        FLOW,
        ROWS,
        (1,) * 4,
        (),
    )


@pytest.mark.parametrize("size", ["3 4\n", "3\n4\n", "3 4\nprocessing times :\n"])
@pytest.mark.parametrize("matrix", [BY_JOB, BY_MACHINE])
def test_the_problem_is_enough_for_a_bare_matrix(tmp_path, size, matrix):
    path = saved(tmp_path, size + matrix, "shop.txt")
    for problem in (FLOW, "open-shop"):
        shop = schedgap.read(path, problem=problem)
        assert (shop.problem, shop.durations.tolist(), shop.assumptions) == (problem, ROWS, ())
    if matrix == BY_JOB and size[1] == " ":
        assert f"--problem {FLOW}" in schedgap.read(path).assumptions[0]
    else:
        assert f"--problem {FLOW}" in refusal(path)


def test_rows_with_job_numbers_and_pairs_in_a_row(tmp_path):
    numbered = delimited(([job, *row] for job, row in enumerate(ROWS)), " ")
    assert (
        schedgap.read(saved(tmp_path, f"3 4\n{numbered}", "a.txt"), problem=FLOW).durations.tolist() == ROWS
    )
    assert schedgap.read(saved(tmp_path, 2 * pairs(SHARED), "b.txt"), index=2).durations.tolist() == ROWS


def test_a_square_matrix_has_a_row_per_job(tmp_path):
    path = saved(tmp_path, SQUARE, "shop.txt")
    shop = schedgap.read(path, problem=FLOW)
    assert shop.durations.tolist() == [[5, 6], [7, 8]]
    assert "--format taillard-transposed" in shop.assumptions[0]
    turned = schedgap.read(path, problem=FLOW, format="taillard-transposed")
    assert (turned.durations.tolist(), turned.assumptions) == ([[5, 7], [6, 8]], ())


def test_an_index_picks_from_or_library(tmp_path):
    path = saved(tmp_path, or_library(("a1", pairs(SHARED)), ("b2", pairs(CROSSED))), "set.txt")
    assert schedgap.read(path, index=1).name == "a1"
    assert "instance b2: this seems to be a job shop" in refusal(path, index=2)
    path = saved(tmp_path, or_library(("a1", pairs(SHARED)), ("b2", pairs(SHARED))), "set.txt")
    assert [each.name for each in schedgap.read_all(path)] == ["a1", "b2"]
    assert "--index" in refusal(path)


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        (pairs(CROSSED), {}, "a job shop: jobs 1 and 2"),
        (routed(CROSSED), {"problem": FLOW}, "which no flow shop allows"),
        (routed(CROSSED, "27 27"), {"problem": "open-shop"}, "length 23, below the lower bound 27"),
        ("JSP instance\n" + routed(CROSSED), {}, "a job shop"),
        (f"# job shop\n3 4\n{BY_JOB}", {}, "a job shop: its caption"),
        (f"3 4\n{BY_JOB}{delimited(CROSSED, ' ')}", {}, "a job shop"),
        ("2 2\n0 5 1 6 0 7\n1 8\n", {}, "a job shop"),
        (pairs(SHARED).replace("\n", "\n2\n", 1), {}, "a distributed flow shop"),
        (pairs(SHARED) + "SSD\nM0\n0 1 2\n", {}, "a flow shop with sequence-dependent setup times"),
        (pairs(SHARED) + "Reldue\n-1 30 -1 -1\n", {}, "a flow shop with due dates"),
        ("jobs (incl. supersource/sink ):  32\nPRECEDENCE RELATIONS:\n1 1 3\n", {}, "limited resources"),
        (f"# no-wait flow shop\n3 4\n{BY_JOB}", {}, "'no-wait'"),
        (TAILLARD, {"problem": "open-shop"}, f"its problem is {FLOW}"),
        (TAILLARD.replace("31 29", "23 23"), {}, "no flow shop with these durations"),
    ],
)
def test_a_contradiction_is_refused(tmp_path, text, options, words):
    assert words in refusal(saved(tmp_path, text, "shop.txt"), **options)


def test_differing_routes_do_not_refute_an_open_shop(tmp_path):
    def read(text, **options):
        return schedgap.read(saved(tmp_path, text, "shop.txt"), **options)

    assert "job shops have this layout too" in read(routed(CROSSED)).assumptions[0]
    assert "left out" in read(pairs(CROSSED), problem="open-shop").assumptions[0]
    # No schedule that keeps these routes ends at 23.
    shop = read(routed(SHARED, "23 23"))
    assert (shop.problem, shop.assumptions) == ("open-shop", ())


def test_a_bound_above_the_loads_may_be_an_open_shops_optimum(tmp_path):
    rows = (schedgap.read("tai_4x4_1").durations * 2).tolist()
    routes = delimited([[1, 2, 3, 4], [1, 2, 3, 4], [1, 2, 3, 4], [2, 1, 3, 4]], " ")
    rows[3][:2] = rows[3][1::-1]
    text = f"4 4 0 0 386 386\nTimes\n{delimited(rows, ' ')}Machines\n{routes}"
    assert schedgap.read(saved(tmp_path, text, "shop.txt")).problem == "open-shop"


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("tai015_15.txt", "a job shop: its durations are those of Taillard's ta01"),
        ("ft06", "a job shop"),
        ("Mk01.fjs", "a flexible job shop"),
        ("I_10_2_S_1-124_1.txt", "makespan on unrelated parallel machines with sequence-dependent setup"),
        ("sch10.txt", "earliness and tardiness on one machine around a common due date"),
        ("bky20_1.txt", "earliness and tardiness on one machine with release dates"),
    ],
)
def test_other_problems_are_named(tmp_path, name, words):
    path = shared_data("other-problems", name)
    for source in (path, shutil.copy(path, tmp_path / "data")):
        for options in ({}, {"index": 1}, {"problem": FLOW}):
            message = refusal(source, **options)
            assert f"seems to be {words}" in message
            assert "docs/own-problem.md" in message


def test_taillards_flow_shops_are_known_by_their_numbers():
    with shared_data("taillard-flow-shop", "values.csv").open() as file:
        for row in csv.DictReader(file):
            path = shared_data("taillard-flow-shop", f"{row['instance']}.txt")
            shop = schedgap.read(path)
            assert shop.durations.T.ravel().tolist() == list(map(int, path.read_text().split()[2:]))
            assert [(each.kind, str(each.value)) for each in shop.published] == [
                ("lower bound", row["lower_bound"]),
                ("best known", row["best_known"]),
                ("best known", row["permutation_best_known"]),
            ]
    square = shared_data("taillard-flow-shop", "ta021_20x20.txt")
    assert schedgap.read(square, problem=FLOW, format="taillard-transposed").published
    assert not schedgap.read(square, problem=FLOW, format="taillard").published
    assert not schedgap.read(square, problem="open-shop").published


def test_the_public_layouts():
    def read(name, **options):
        return schedgap.read(shared_data("flow-shop-layouts", name), **options)

    ten = schedgap.read_all(shared_data("flow-shop-layouts", "tai20_5.txt"))
    assert (len(ten), ten[0].fingerprint) == (10, read("naderi-flow-shop-1.txt").fingerprint)
    assert [(each.kind, each.value) for each in ten[1].published] == [("best known", 1359)]
    assert read("naderi-open-shop-1.txt").fingerprint == schedgap.read("tai_4x4_1").fingerprint
    assert read("car8.txt", problem=FLOW).durations[0, :2].tolist() == [456, 654]
    assert read("VFR10_10_1", problem=FLOW).durations[0, :2].tolist() == [50, 37]


@pytest.mark.parametrize(
    ("columns", "cells", "expected"),
    [
        ("optimum,lower_bound", "31,29", [("best known", 31)]),
        ("best_known,marked_optimal", "31,true", [("best known", 31)]),
        ("permutation optimum,permutation LB,proven", "31,31,true", [("best known", 31)]),
        ("optimum,permutation_best_known", "30,", [("optimum", 30)]),
    ],
)
def test_a_permutation_optimum_is_only_an_upper_bound(tmp_path, columns, cells, expected):
    saved(tmp_path, f"instance,{columns}\nshop,{cells}\n", "values.csv")
    shop = schedgap.read(saved(tmp_path, pairs(SHARED), "shop.txt"))
    assert [(each.kind, each.value) for each in shop.published] == expected
