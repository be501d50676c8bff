"""Slips that cross the topics: a name in other capitals, and a mark that must not be lost."""

import pytest

import relia
from relia import DataError, DataWarning, datasets, degradation, life, numerics, tts


def test_a_name_in_other_capitals_is_the_same_column_everywhere():
    wheels = datasets.train_wheels_rebuilt()
    fit = degradation.fit(wheels, time="thousand_km", value="diameter_mm", unit="Train")
    with pytest.raises(DataError, match="readings of one unit"):
        fit.remaining_life(wheels.query("train < 3"), 889)
    assert life.fit({"Failure time": [1, 2, 4]}, time="failure time").loglik < 0
    assert fit.units.attrs["kind"] == "rebuilt"


def test_one_column_of_made_data_stays_marked(tmp_path):
    column = datasets.train_wheels_rebuilt()["diameter_mm"]
    relia.write_table(column, path := tmp_path / "one.csv")
    for data in (column, path):
        assert "rebuilt data" in repr(life.fit(data))


def test_s_beside_0_may_mean_si():
    with pytest.warns(DataWarning, match="S is read as suspended"):
        life.kaplan_meier([1, 2], failed=["S", "0"])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: tts.fit_arrhenius({30: -0.5}, reference=20, method="linearised"), "two shifts"),
        (
            lambda: degradation.population(
                "linear", {"slope": 1}, {"slope": 1}, initial=0, falling=True
            ),
            "own sign",
        ),
        (
            lambda: numerics.factorial_effects(
                {"a": ["low", "high"], "y": [1, 2]}, response="y", factors=["a"]
            ),
            "as numbers",
        ),
    ],
)
def test_what_would_give_a_wrong_number_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize("read", [relia.read_table, tts.read_sweeps])
@pytest.mark.parametrize(
    ("option", "message"), [({"separator": "tab"}, "one character"), ({"decimal": ";"}, "decimal")]
)
def test_both_readers_check_the_marks(tmp_path, read, option, message):
    (path := tmp_path / "sweep.csv").write_text("a,b\n1,2\n")
    with pytest.raises(ValueError, match=message):
        read(path, **option)
