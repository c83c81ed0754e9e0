import pytest

import schedgap
from support.files import refusal, saved


def table(folder, names, encoding, header="job,p,d"):
    return saved(
        folder, (f"# machines: 1\n{header}\n" + "".join(f"{name},1,2\n" for name in names)).encode(encoding)
    )


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("gbk", ["齿轮", "轴承", "外壳"]),
        ("gbk", ["主轴箱体", "液压油缸", "传动齿轮", "电机支架"]),
        ("cp949", ["볼트 주문", "너트 가공", "베어링 조립", "기어 상자"]),
        ("cp950", ["齒輪", "軸承", "外殼"]),
        ("cp932", ["歯車", "軸受", "ボルト"]),
        ("cp1251", ["Заказ первый", "Деталь большая"]),
        ("cp1252", ["Größe", "AÇÃO", "Été"]),
    ],
)
def test_enough_evidence_settles_it(tmp_path, encoding, names):
    instance = schedgap.read(table(tmp_path, names, encoding))
    assert instance.job_names == tuple(names)
    assert "--encoding" in instance.assumptions[0]


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("gbk", ["齿轮"]),
        ("gbk", ["甲", "丙"]),
        ("gbk", ["A型", "B型"]),
        ("cp949", ["볼트"]),
        ("cp1251", ["ВАЛЫ"]),
        ("cp950", ["甲"]),
    ],
)
def test_a_few_characters_are_read_right_or_asked_about(tmp_path, encoding, names):
    path = table(tmp_path, names, encoding)
    try:
        assert schedgap.read(path).job_names == tuple(names)
    except schedgap.InputError:
        assert f"--encoding {encoding}" in refusal(path)


def test_a_known_header_settles_it(tmp_path):
    instance = schedgap.read(table(tmp_path, ["甲"], "gbk", "工件,加工时间,交货期"))
    assert instance.job_names == ("甲",)


def test_a_benchmark_files_caption_needs_no_encoding(tmp_path):
    assert schedgap.read(saved(tmp_path, "# 甲\n2 2\n5 6\n7 8\n".encode("gbk"), "shop.txt")).num_jobs == 2
