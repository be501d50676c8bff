import pytest
from pytest import approx

from relia import DataError, life

CLEAN = "hours,state,lot\n10,F,9\n25,S,10\n31.5,F,10\n"


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode(),
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace("\n", "\r\n").encode(),
        CLEAN.replace(",", " , ").encode(),
        CLEAN.replace("\n", "\n,,\n\n").encode(),
    ],
)
def test_plain_csv_gives_the_same_as_a_list(tmp_path, content):
    (path := tmp_path / "test.csv").write_bytes(content)
    expected = life.fit([10, 25, 31.5], failed=[1, 0, 1]).loglik
    assert life.fit(path, time="hours", failed="state").loglik == approx(expected)
    curves = life.kaplan_meier(str(path), time="hours", failed="state", by="lot")
    assert curves.summary().index.tolist() == [9, 10]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.encode("utf-16"), "not CSV text in UTF-8"),
        (CLEAN.replace(",", ";").encode(), "does not separate its columns with commas"),
        (CLEAN.replace("31.5", "31,5").encode(), "Line 4 of test.csv has 4 cells"),
        (CLEAN.replace("31.5", '"1,298"').encode(), r"not a number \('1,298'\) in line 4"),
        (CLEAN.replace("\n25", "\n\n-25").encode(), "negative time in line 4"),
        (CLEAN.replace("lot", "hours").encode(), "2 columns are called 'hours'"),
        (b"1.5e3\n25\n31\n", "starts with numbers"),
        (b"hours,state\n", "no rows"),
        (b"", "is empty"),
    ],
)
def test_other_forms_are_refused_not_misread(tmp_path, content, message):
    (path := tmp_path / "test.csv").write_bytes(content)
    with pytest.raises(DataError, match=message):
        life.fit(path, time="hours", failed="state")
