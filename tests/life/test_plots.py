"""The figures hold the right numbers, and users' text stays text."""

import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot
from pytest import approx
from scipy import stats

from relia import DataError, life

USE = {"temperature_c": 10}


def line(ax, label):
    return next(found for found in ax.lines if found.get_label() == label)


@pytest.mark.parametrize(
    ("distribution", "law", "scale"),
    [
        ("exponential", stats.expon, "linear"),
        ("weibull", stats.gumbel_l, "log"),
        ("lognormal", stats.norm, "log"),
        ("gumbel", stats.gumbel_l, "linear"),
        ("normal", stats.norm, "linear"),
    ],
)
def test_paper_puts_points_and_ticks_at_their_quantiles(distribution, law, scale):
    ax = life.probability_plot([8, 2, 3, 5], failed=[1, 1, 0, 1], distribution=distribution)
    assert ax.lines[0].get_xdata().tolist() == [2, 5, 8]
    assert law.cdf(ax.lines[0].get_ydata()) == approx([0.125, 0.4375, 0.8125])
    labels = [float(tick.get_text()) for tick in ax.get_yticklabels()]
    assert 100 * law.cdf(ax.get_yticks()) == approx(labels)
    assert ax.get_xscale() == scale


def test_inspection_data_are_drawn_at_turnbulls_estimate():
    # survfit(Surv(lower, upper, type = "interval2") ~ 1, weights = count)
    ax = life.probability_plot(
        [0, 0, 2, 3, 5, 5, 4, 7, 9, 6, 1, 8],
        upper=[2, 4, 2, 6, 5, None, 8, None, 12, 6, 3, None],
        count=[2, 1, 1, 3, 2, 4, 2, 1, 1, 1, 2, 3],
        distribution="lognormal",
    )
    assert ax.lines[0].get_xdata().tolist() == [2, 5, 6]
    assert stats.norm.cdf(ax.lines[0].get_ydata()) == approx([0.26087, 0.43935, 0.68485], abs=2e-4)


def test_fitted_paper_has_the_predicted_line(fit_device_a):
    fit = fit_device_a()
    ax = fit.plot(at=USE)
    time, z = line(ax, "10 °C, predicted").get_data()
    assert np.log(time) == approx(np.log(211_952.97) + 0.9778233 * z)
    assert len(line(ax, "60 °C").get_xdata()) == 9
    assert len(line(ax, "10 °C (no points)").get_xdata()) == 0


@pytest.mark.parametrize(("interval", "limits"), [("wald", 9_962), ("likelihood", 10_152)])
def test_life_stress_band_reaches_the_use_condition(fit_device_a, interval, limits):
    ax = fit_device_a().plot_life_stress(at=USE, p=0.01, interval=interval)
    band = ax.collections[0].get_paths()[0].vertices
    assert band[band[:, 0] == 10, 1].min() == approx(limits, abs=1)
    on_screen = ax.transData.transform(line(ax, "1 % failed").get_xydata())
    assert np.corrcoef(on_screen.T)[0, 1] == approx(-1, abs=1e-9)


def test_life_stress_moves_the_data_to_the_other_stresses():
    data = pd.DataFrame({"t": [9, 7, 5, 3, 4, 1], "v": [1, 1, 2, 2, 3, 3], "u": [0, 1] * 3})
    fit = life.fit(data, time="t", stress={"u": "linear", "v": "power"})
    ax = fit.plot_life_stress(at={"v": 0.5, "u": 0}, against="v")
    expected = data.t * np.exp(-fit.params["u"] * data.u)
    assert line(ax, "failed").get_ydata() == approx(expected.to_numpy())
    assert ax.get_title("left") == "data moved to u = 0"


@pytest.mark.parametrize("kind", ["standardised", "cox-snell"])
def test_censored_residuals_of_a_true_model_are_diagonal(kind):
    lives = np.random.default_rng(3).weibull(2, 4000)
    fit = life.fit(np.minimum(lives, 0.8), failed=lives < 0.8)
    x, y = fit.plot_residuals(kind=kind).lines[0].get_data()
    assert y[300:] == approx(x[300:], abs=0.08)


def test_survival_curve_and_total_time_hold_their_tables():
    curve = life.kaplan_meier([2, 3, 5], failed=[1, 0, 1]).plot().lines[0]
    assert curve.get_ydata() == approx([1, 2 / 3, 2 / 3, 0])
    scaled = line(life.total_time_on_test([2, 3, 7]).plot(pyplot.subplots()[1]), "data")
    assert scaled.get_ydata() == approx([0, 0.5, 2 / 3, 1])


def test_null_distribution_is_a_density():
    x, density = life.epstein_test([1, 2, 4, 5, 9]).plot().lines[0].get_data()
    assert density == approx(stats.irwinhall.pdf(x, 4), abs=1e-4)


def every_figure(data, time, stress):
    fit = life.fit(data, time=time, stress={stress: "power"})
    results = [
        fit,
        life.kaplan_meier(data, time=time, by=stress),
        life.total_time_on_test(data, time=time),
        life.epstein_test(data, time=time),
    ]
    others = [
        fit.plot_life_stress(at={stress: 0.5}),
        fit.plot_residuals(),
        life.probability_plot(data, time=time, by=stress),
    ]
    return results, [result.plot() for result in results] + others


def test_labels_stay_text():
    time, stress = r"$\nonsense{$", "_<b>$^$"
    results, figures = every_figure({time: [9, 7, 3, 2], stress: [1, 1, 2, 2]}, time, stress)
    for ax in figures:
        ax.figure.canvas.draw()  # raises if a label is taken for a formula
    assert len(figures[0].get_legend().get_texts()) == 2
    for result in results[:2]:
        assert "&lt;b&gt;" in result._repr_html_()
        assert "<b>" not in result._repr_html_()


def test_simulated_data_are_marked_on_every_result_and_figure():
    data = pd.DataFrame({"t": [9, 7, 3, 2], "v": [1, 1, 2, 2]})
    data.attrs["kind"] = "simulated"
    results, figures = every_figure(data, "t", "v")
    assert all("simulated data" in repr(result) for result in results)
    assert {ax.get_title("right") for ax in figures} == {"simulated data"}


def test_a_plot_with_nothing_to_show_is_refused():
    with pytest.raises(DataError, match="some units, but not all"):
        life.probability_plot([1, 2], failed=[0, 0])
