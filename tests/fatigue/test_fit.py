"""R's values are from nlme 3.1.162, with d the Alloy-A table and

paris <- function(t, C, m) (0.9^(1 - m/2) + (1 - m/2) * C * pi^(m/2) * t)^(2 / (2 - m))
"""

import warnings

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from published import alloy_a as printed
from relia import DataError, DataWarning, fatigue

METHODS = ["pb-nlme", "sep-lme", "separate"]
each_method = pytest.mark.parametrize("method", METHODS)


@pytest.mark.parametrize(
    ("quadrature", "estimates", "loglik"),
    [
        # nlme(crack_in ~ paris(megacycles, exp(lc), m), d, lc + m ~ 1, lc + m ~ 1 | specimen,
        #      start = c(-1.7, 5.2))
        (None, [-1.69698, 5.22603, 0.41700, 0.50508, -0.911, 0.0069346], 825.852),
        # The next two were maximised separately with SciPy.
        (1, [-1.69214, 5.21792, 0.41535, 0.50413, -0.9097, 0.0069329], 825.855),
        (15, [-1.69135, 5.21664, 0.41547, 0.50472, -0.9096, 0.0069322], 826.095),
    ],
)
def test_alloy_a_by_each_likelihood(fit, quadrature, estimates, loglik):
    found = fit(quadrature=quadrature)
    assert found.summary()["estimate"].tolist() == approx(estimates, rel=1e-3)
    assert found.loglik == approx(loglik, abs=0.01)
    if quadrature == 15:
        lifetime = found.lifetime(1.6)
        quantiles = lifetime.quantile([0.01, 0.1, 0.5, 0.9])
        assert quantiles == approx([0.0801, 0.0967, 0.1219, 0.1537], abs=1.5e-4)
        assert lifetime.cdf(0.12) == approx(0.465, abs=1e-3)


def test_the_thesis_s_normal_c(fit):
    found = fit(c_distribution="normal")
    assert found.params.tolist() == approx([0.19482, 5.26498], abs=1e-4)
    assert (found.aic, found.bic) == approx((-1633.487, -1612.076), abs=0.01)
    assert found.lifetime(1.6).never_fails == approx(0.01, abs=0.003)


def test_cycles_on_length(fit):
    # nlme(nlsList(megacycles ~ (crack_in^(1 - m/2) - 0.9^(1 - m/2)) /
    #   ((1 - m/2) * exp(lc) * pi^(m/2)) | specimen, d, start = c(lc = -1.7, m = 5.2)))
    # Without nlsList, nlme stops at no variance in m, with a log-likelihood of 1245.2.
    found = fit(response="cycles")
    assert [*found.params, found.sigma] == approx([-1.604195, 5.076732, 0.00134264], rel=1e-3)
    assert found.loglik == approx(1270.899, abs=0.01)


def test_a_specimen_alone(fit):
    # nls(crack_in ~ paris(megacycles, C, m), d[d$specimen == 1, ], start = c(C = 0.3, m = 4.5))
    assert fit(method="separate").units.loc[1].tolist() == approx([0.3825606, 4.587634], rel=1e-5)


def test_sep_lme_gives_tables_3_9_and_3_10(fit):
    found = fit(method="sep-lme")
    assert found.knots == (0.75,)
    assert found.knot_search["aic"].idxmin() == 0.75
    assert (found.aic, found.bic) == approx((-1703.053, -1649.758), abs=0.01)
    assert found.lives(1.6).tolist() == approx(printed.printed_lives("sep_lme").tolist(), rel=0.003)
    for knot, (aic, _) in printed.CRITERIA.items():
        assert fit(method="sep-lme", knots=knot).aic == approx(float(aic), abs=0.01)


@each_method
def test_units_order_and_labels_change_no_life(fit, alloy_a, method):
    other = alloy_a.sample(frac=1, random_state=1).assign(
        megacycles=lambda t: 1e6 * t["megacycles"],
        crack_in=lambda t: 0.0254 * t["crack_in"],
        specimen=lambda t: t["specimen"].map("bar {:02}".format),
    )
    first, second = fit(method=method), fit(other, method=method, stress_range=150)
    assert second.units["c"].median() < 1e-12
    assert second.lives(1.6 * 0.0254).to_numpy() == approx(1e6 * first.lives(1.6), rel=1e-3)
    assert second.lifetime(1.6 * 0.0254).quantile([0.1, 0.9]) == approx(
        1e6 * first.lifetime(1.6).quantile([0.1, 0.9]), rel=1e-3
    )


@pytest.mark.parametrize("method", ["pb-nlme", "separate"])
@pytest.mark.parametrize("response", ["length", "cycles"])
@pytest.mark.parametrize("geometry", [1.0, fatigue.geometry_factor("compact", 4)])
def test_exact_paths_around_m_2_return_their_constants(fit, simulate, method, response, geometry):
    c, m = np.array([1.1, 0.9, 1, 1.2, 0.8]), [2, 2 + 1e-9, 1.9, 2.1, 2.3]
    c /= 1 if geometry == 1 else 50
    found = fit(
        simulate(c, m, geometry=geometry), method=method, response=response, geometry=geometry
    )
    assert approx(np.array([c, m]), rel=1e-3) == found.units.to_numpy().T
    assert any("no noise" in note for note in found.notes) == (method == "pb-nlme")


@pytest.mark.parametrize("method", ["pb-nlme", "separate"])
def test_paths_that_blow_up_within_the_test(fit, simulate, method):
    c, m = [0.2, 0.3, 0.45, 0.6, 0.7, 0.8], [5, 5.1, 4.9, 5.05, 4.95, 5]
    data = simulate(c, m, noise=0.002)
    assert data.groupby("specimen").size().min() < 9
    found = fit(data, method=method)
    truth = [fatigue.Paris(*pair).cycles(1.6, initial=0.9) for pair in zip(c, m, strict=True)]
    assert found.lives(1.6).tolist() == approx(truth, rel=0.01)
    assert found.predict(0.12).iloc[0, -1] == np.inf


def test_identical_specimens_give_a_fit_with_a_note(fit, alloy_a):
    one = alloy_a.query("specimen == 9")
    found = fit(pd.concat([one.assign(specimen=k) for k in range(5)], ignore_index=True))
    assert "variance between units is zero" in found.notes[0]
    assert found.lifetime(1.6).quantile([0.01, 0.99]) == approx(0.113, abs=1e-3)


def test_missing_readings_and_a_single_reading_are_all_used(fit, alloy_a):
    ragged = alloy_a.drop(alloy_a.query("megacycles > 0").sample(60, random_state=1).index)
    ragged.loc[999] = {"specimen": 22, "megacycles": 0.0, "crack_in": 0.9}
    found = fit(ragged)
    assert len(found.residuals()) == len(ragged)
    assert found.lives(1.6)[:21].tolist() == approx(fit().lives(1.6).tolist(), rel=0.04)
    for method in METHODS[1:]:
        with pytest.warns(DataWarning, match="specimen 22 are too few"):
            assert fit(ragged, method=method).lives(1.6).isna().tolist() == [False] * 21 + [True]


@pytest.mark.parametrize("method", METHODS[1:])
def test_a_crack_that_does_not_grow_never_fails(fit, alloy_a, method):
    alloy_a.loc[alloy_a["specimen"] == 21, "crack_in"] = 0.9
    with pytest.warns(DataWarning, match="specimen 21 does not grow"):
        found = fit(alloy_a, method=method)
    assert found.lives(1.6)[21] == np.inf
    assert found.lifetime(1.6).never_fails == approx(1 / 21)


def test_a_crack_that_does_not_grow_is_named_as_spoiling_the_population(fit, alloy_a):
    alloy_a.loc[alloy_a["specimen"] == 21, "crack_in"] = 0.9
    with warnings.catch_warnings(action="error"), pytest.raises(DataWarning, match="specimen 21"):
        fit(alloy_a)


@each_method
def test_a_reading_that_goes_down_is_named_and_used(fit, alloy_a, method):
    alloy_a.loc[252, "crack_in"] = 0.93
    with pytest.warns(DataWarning, match="below the one before it in row 252"):
        assert 252 in fit(alloy_a, method=method).residuals().index


@each_method
def test_different_initial_lengths(fit, simulate, method):
    starts, m = [0.8, 0.85, 0.9, 0.95, 0.82, 0.88], [5, 5.1, 4.9, 5.05, 4.95, 5]
    found = fit(simulate(0.2, m, starts, noise=0.001), method=method)
    truth = [fatigue.Paris(0.2, k).cycles(1.6, initial=a) for k, a in zip(m, starts, strict=True)]
    assert found.lives(1.6).tolist() == approx(truth, rel=0.02)
    with pytest.raises(DataError, match="Give initial="):
        found.lifetime(1.6)
    assert found.lifetime(1.6, initial=0.9).quantile(0.5) == approx(0.1286, rel=0.02)
    with pytest.raises(DataError, match="specimens 2, 3 starts at or beyond"):
        found.lives(0.9)


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        (lambda t: t.assign(crack_in=t["crack_in"] - 0.9), {}, "zero or negative"),
        (lambda t: t.query("specimen == 1"), {}, "one specimen only"),
        (lambda t: t.query("megacycles < 0.025"), {}, "three or more readings"),
        (lambda t: t.query("megacycles < 0.045"), {"method": "sep-lme"}, "cannot fix the splines"),
        (lambda t: t.assign(crack_in=1.0), {}, "No crack grows"),
        (lambda t: t, {"initial": 22.9}, "far from the first readings"),
        (lambda t: t, {"geometry": fatigue.geometry_factor("edge", 1.7)}, "too long for the geom"),
    ],
)
def test_data_that_cannot_be_fitted(fit, alloy_a, change, options, message):
    with pytest.raises(DataError, match=message):
        fit(change(alloy_a), **options)


def test_no_convergence_is_reported_in_the_user_s_terms(fit, monkeypatch):
    monkeypatch.setattr("relia.numerics.mixed._alternate.MOST_ROUNDS", 1)
    with pytest.raises(DataError, match=r"did not converge.*Plot the readings"):
        fit()


@each_method
def test_plots_show_the_readings_the_lives_and_the_mark_of_made_data(fit, alloy_a, method):
    alloy_a.attrs["kind"] = "rebuilt"
    found = fit(alloy_a, method=method)
    drawn = {line.get_label(): line for line in found.plot(threshold=1.6).lines}
    assert len(drawn["readings"].get_xdata()) == 262
    assert drawn["fitted lives"].get_xdata() == approx(found.lives(1.6))
    lifetime = found.lifetime(1.6)
    assert lifetime.plot().lines[-1].get_xdata() == approx(lifetime.empirical()["life"])
    assert found.plot_residuals().get_title("right") == "rebuilt data"
    assert "rebuilt data" in repr(found)


@pytest.mark.measured
@pytest.mark.parametrize(
    ("method", "response"),
    [("pb-nlme", "cycles"), ("pb-nlme", "length"), ("sep-lme", "length"), ("separate", "cycles")],
)
def test_virkler(measured, method, response):
    """The 68 specimens of Virkler, Hillberry and Goel (1979)."""
    columns = {"cycles": "cycles", "length": "crack_length_mm", "specimen": "specimen"}
    found = fatigue.fit(measured / "crack_virkler.csv", **columns, method=method, response=response)
    lives = found.lifetime(49.8).quantile((np.arange(200) + 0.5) / 200)
    assert np.median(lives) == approx(253_467, rel=0.03)
    assert lives.std() == approx(18_447, rel=0.15)
