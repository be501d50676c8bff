from itertools import product

import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from relia import DataError, numerics


@pytest.fixture
def runs():
    table = pd.DataFrame(product([-1, 1], repeat=3), columns=list("abc"))
    return table.eval("y = 5*a + 0.1*b - 0.2*c + 0.15*a*b + 3*a*c - 0.05*b*c + 0.25*a*b*c")


def test_effects_and_lenth_s_margin_by_hand(runs):
    found = numerics.factorial_effects(runs.sample(frac=1), response="y", factors=list("abc"))
    assert found.effects.tolist() == approx([10, 0.2, -0.4, 0.3, 6, -0.1, 0.5])
    # The median size is 0.4, so 10 and 6 are set aside, and the median of the rest is 0.3.
    assert found.margin == approx(1.5 * 0.3 * stats.t.ppf(0.975, 7 / 3))
    assert found.summary().query("active").index.tolist() == ["a", "a × c"]
    assert [text.get_text() for text in found.plot().texts] == ["a × c", "a"]


def test_a_half_fraction_adds_up_what_it_confounds(runs):
    found = numerics.factorial_effects(runs.query("c == -a*b"), response="y", factors=list("abc"))
    assert found.effects["b"] == approx(0.2 - 6)
    assert found.summary().loc["b", "confounded with"] == "−a × c"


def test_a_missing_run_is_refused(runs):
    with pytest.raises(DataError, match="missing or repeated run"):
        numerics.factorial_effects(runs[1:], response="y", factors=list("abc"))
