import pytest

import schedgap
from support import shared_data

HEADER = "instance,jobs,machines,durations,lower_bound,best_known\n"


def written(tmp_path, text):
    (tmp_path / "shops.csv").write_text(text, encoding="utf-8")
    return tmp_path / "shops.csv"


@pytest.mark.parametrize("delimiter", ",;\t")
def test_each_row_is_a_shop_of_equal_jobs(tmp_path, delimiter):
    text = "\ufeff" + HEADER + 'a,3,2 1,"4 2",8,9\r\n,,,,,\r\nb,1,1,5,,\r\n'
    first, second = schedgap.read_all(written(tmp_path, text.replace(",", delimiter)))
    assert (first.name, first.stages, first.durations.tolist()) == ("a", (2, 1), [[4, 2]] * 3)
    assert [(each.kind, each.value) for each in first.published] == [("lower bound", 8), ("best known", 9)]
    assert (second.problem, second.published) == ("open-shop", ())


def test_a_fuzzy_version_has_no_published_values(tmp_path):
    assert not schedgap.read(written(tmp_path, HEADER + "a,3,2 1,40 20,80,90"), spread=0.15).published


@pytest.mark.parametrize(
    ("rows", "fault"),
    [
        ("", "a row for each shop"),
        ("a,3,2 1,4,8,9", "line 2.*machines for 2 stages and durations for 1"),
        ("a,3,2 x,4 2", "line 2.*number of machines"),
        ("a,0,2,4", "line 2.*number of jobs"),
        ("a,3,2,4,9,8", "line 2.*lower bound is above"),
        ("a,3,2,4\na,3,2,4", "line 3.*name of its own"),
        ("a,3,2,1,4,2,8,9", "line 2.*8 cells"),
    ],
)
def test_a_fault_names_its_line(tmp_path, rows, fault):
    with pytest.raises(schedgap.InputError, match=fault):
        schedgap.read_all(written(tmp_path, HEADER + rows))


def test_the_published_bounds_follow_from_the_shops_as_we_read_them():
    shops = schedgap.read_all(shared_data("matta", "shops.csv"))
    assert len(shops) == 50
    for shop in shops:
        rounds = -(-shop.num_jobs // shop.stages[0])
        assert rounds * shop.duration(0, 0) <= shop.published[0].value <= shop.published[1].value
