import pandas as pd
import pytest

import relia
from relia import DataError, datasets


@pytest.mark.parametrize("above", ["", "PROBETA;MILLONES DE CICLOS\n"])
@pytest.mark.parametrize("corner", ["specimen", ""])
def test_alloy_a_as_the_thesis_prints_it(tmp_path, above, corner):
    tidy = datasets.alloy_a()
    wide = tidy.pivot(index="specimen", columns="megacycles", values="crack_in")
    wide = wide.rename(columns=lambda n: f"{n:.2f}".replace(".", ",")).rename_axis(corner)
    (path := tmp_path / "wide.csv").write_text(above + wide.to_csv(sep=";", decimal=","))
    back = relia.from_wide(path, names="megacycles", values="crack_in")
    assert back.to_numpy().tolist() == tidy.to_numpy().tolist()


@pytest.mark.parametrize(
    ("headings", "expected"),
    [
        (["-10 °C", "22,5 °C"], [-10, 22.5]),
        (["T=140", "T=150"], [140, 150]),
        ([140, 150.5], [140, 150.5]),
        (["S1", "S2"], ["S1", "S2"]),
        (["1 h", "2 d"], ["1 h", "2 d"]),
    ],
)
def test_a_column_for_each_temperature_or_specimen(headings, expected):
    wide = pd.DataFrame([[1, "a", 5, 6], [10, "a", 7, None]], columns=["w", "lot", *headings])
    wide.attrs["kind"] = "rebuilt"
    tidy = relia.from_wide(wide, keep=["w", "lot"], names="which", values="g")
    assert tidy.to_numpy().tolist() == [
        [1, "a", expected[0], 5],
        [1, "a", expected[1], 6],
        [10, "a", expected[0], 7],
    ]
    assert tidy.attrs["kind"] == "rebuilt"


@pytest.mark.parametrize(
    ("wide", "message"),
    [
        ({"id": [1, 2], "10": [1, "broke"]}, r"'10' has text.*'broke'.* row 1"),
        ({"id": [1], "1,000": [1], "500": [2]}, "heading 1,000"),
        ({"n": [1], "10": [1]}, "must be new names"),
    ],
)
def test_bad_wide_tables(wide, message):
    with pytest.raises(DataError, match=message):
        relia.from_wide(wide, names="n", values="a")


@pytest.mark.parametrize(
    ("content", "keep"),
    [
        ("id,lot,10,20\nA,x,1,2\nB,y,3,4\n", ["id", "lot"]),
        ("id,10,20,notes\nA,1,2,\nB,3,4,bent\n", ["id", "notes"]),
        ("id,10,20\n,mm,mm\nA,1,2\nB,3,4\n", None),
        ("Operator,Anonymous\nOven,150\n\nid,10,20\nA,1,2\nB,3,4\n", None),
    ],
)
def test_wide_files(tmp_path, content, keep):
    (path := tmp_path / "wide.csv").write_text(content)
    tidy = relia.from_wide(path, names="n", values="a", keep=keep)
    assert tidy[["n", "a"]].to_numpy().tolist() == [[10, 1], [20, 2], [10, 3], [20, 4]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("id;0;1.000\nA;9;11\nB;9;12\n", "heading has 1.000.*decimal="),
        ("id,0,10\nA,1,2\n\nid,30,40\nA,4,5\n", "several tables"),
    ],
)
def test_doubtful_wide_files(tmp_path, content, message):
    (path := tmp_path / "wide.csv").write_text(content)
    with pytest.raises(DataError, match=message):
        relia.from_wide(path, names="n", values="a")
