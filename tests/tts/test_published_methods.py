"""The methods of Meneses Freire (2012, 2017), against his tables and R 4.2.2 with mgcv 1.8.41."""

import numpy as np
import pytest
from pytest import approx

from published import polycarbonate as printed
from relia import DataError, DataWarning, datasets, tts

DERIVATIVE = printed.SHIFTS["derivative"]
POLYSTYRENE = datasets.polystyrene_shifts().set_index("temperature_c")


def test_the_derivative_method_gives_the_printed_shifts(polycarbonate):
    shifts = polycarbonate(method="derivative").shifts
    assert shifts["log10_a"].to_numpy() == approx(DERIVATIVE["log10_a"].to_numpy(), abs=0.02)
    assert shifts["log10_b"].to_numpy() == approx(DERIVATIVE["log10_b"].to_numpy(), abs=0.01)
    assert shifts["determined"].all()
    assert shifts["log10_a_se"].isna().all()


def test_the_printed_shifts_must_be_added(polycarbonate):
    added = polycarbonate(shifts=DERIVATIVE)
    with pytest.warns(DataWarning, match="rises with temperature"):
        subtracted = polycarbonate(shifts=-DERIVATIVE)
    assert added.diagnostics().loc["rms"].item() == approx(0.0133, abs=0.0005)
    assert subtracted.diagnostics().loc["rms"].item() == approx(0.449, abs=0.005)


def test_the_spline_matches_mgcv(polycarbonate):
    # With u and v the printed table plus the printed shifts:
    # k <- min(u) + diff(range(u)) / 12 * (-3:15)
    # g <- gam(v ~ s(u, bs = "ps", k = 15, m = c(2, 4)), knots = list(u = k))
    curve = polycarbonate(shifts=DERIVATIVE)
    found = curve.diagnostics().squeeze()
    assert found["edf"] == approx(8.44032, abs=0.05)
    assert found["gcv"] == approx(0.000253262459, rel=1e-4)
    assert found["shapiro_pvalue"] == approx(0.0832, abs=0.005)
    assert found["max_cooks_distance"] == approx(2.395, rel=0.03)
    expected = [7.63575655, 8.59545849, 9.02452604, 9.16661873]
    assert curve.predict([-1, 0, 1, 2])["estimate"].to_numpy() == approx(expected, abs=1e-4)


def test_the_thin_plate_summary_matches_mgcv(polycarbonate):
    # g <- gam(v ~ s(u)); c(coef(g)[1], sum(g$edf) - 1, g$gcv.ubre)
    points = polycarbonate(shifts=DERIVATIVE).points
    found = printed.thin_plate_summary(points["reduced"].to_numpy(), points["shifted"].to_numpy())
    assert found[0] == approx(8.746991)
    assert found[1:] == approx((8.73663, 0.000274705), rel=1e-3)


def test_the_polynomial_matches_r(polycarbonate):
    # sapply(1:8, function(d) AIC(lm(v ~ poly(u, d))))
    in_r = [-17.31018, -157.76803, -167.58917, -195.93886, -242.44109, -266.38070, -266.33834]
    rival = polycarbonate(shifts=DERIVATIVE).polynomial(max_degree=7)
    assert rival.summary()["aic"].to_numpy() == approx(in_r)
    assert rival.degree == 6


def test_the_polynomial_behind_the_rebuilt_sweeps_is_recovered(polystyrene):
    shifts = POLYSTYRENE.filter(like="derivative").set_axis(["log10_a", "log10_b"], axis=1)
    exact = polystyrene(datasets.polystyrene_rebuilt(noise=0), shifts=shifts)
    rival = exact.polynomial(max_degree=7)
    assert rival.coefficients[[0, 1, 7]].tolist() == approx([4.530, 0.5287, -0.00007052])
    assert rival.predict(1.0) == approx(10**4.530)
    logs = np.log10(exact.points[["shifted", "measured"]])
    assert logs["shifted"].mean() == approx(3.883861, abs=5e-4)  # as printed
    assert logs["measured"][exact.points["temperature"] == 160].mean() == approx(4.67452, abs=2e-3)


def test_printed_constants_give_the_printed_tables():
    wlf = tts.WLF(5.4678, 103.23, 160).log10_a(POLYSTYRENE.index) - POLYSTYRENE["wlf_log10_a"]
    assert wlf[wlf.abs() > 1e-5].to_dict() == approx({200: -0.00200, 240: -0.00019}, abs=1e-5)
    arrhenius = tts.Arrhenius(152_520, 160).log10_a(POLYSTYRENE.index)
    assert arrhenius == approx(POLYSTYRENE["arrhenius_log10_a"].to_numpy(), abs=2e-4)


@pytest.mark.parametrize(
    ("shifts", "reference", "method", "constants", "digits"),
    [
        (POLYSTYRENE["derivative_log10_a"], 160, "linearised", [5.5357, 103.70], 5),
        (POLYSTYRENE["derivative_log10_a"], 160, "least-squares", [5.5281, 101.96], 5),
        (DERIVATIVE, 150, "linearised", [13.124, 46.866], 5),
        (DERIVATIVE, 150, "least-squares", [24.4, 86.5], 3),
    ],
)
def test_wlf_fits(shifts, reference, method, constants, digits):
    law = tts.fit_wlf(shifts, reference=reference, method=method)
    assert [float(f"{value:.{digits}g}") for value in (law.c1, law.c2)] == constants


def test_errors_of_the_laws_match_r():
    # d holds the printed polycarbonate shifts, without the reference; u = (1/K - 1/K0) / (R ln 10)
    # nls(a ~ -c1 * (T - 150) / (c2 + T - 150), d, start = list(c1 = 20, c2 = 80))
    wlf = tts.fit_wlf(DERIVATIVE, reference=150).summary()
    assert wlf["std_error"][:2].tolist() == approx([7.2245578, 25.50575], rel=1e-3)
    # lm(a ~ 0 + u, d)
    arrhenius = tts.fit_arrhenius(DERIVATIVE, reference=150).summary()
    assert arrhenius.iloc[0, :2].tolist() == approx([968830.88, 13107.067], rel=1e-5)


def test_arrhenius_with_an_intercept():
    energy = tts.fit_arrhenius(DERIVATIVE, reference=150, method="linearised").activation_energy
    assert energy * 8.314 / 8.314462618 == approx(968_663, abs=1)  # with the thesis's R


def test_a_law_and_its_errors_move_to_another_reference():
    law = tts.fit_wlf(POLYSTYRENE["derivative_log10_a"], reference=160)
    moved = law.at_reference(200)
    assert moved.log10_a([140, 230]) == approx(law.log10_a([140, 230]) - law.log10_a(200))
    assert moved.summary().loc["c2", "std_error"] == approx(law.summary().loc["c2", "std_error"])
    assert moved.at_reference(160).summary().to_numpy() == approx(law.summary().to_numpy())
    universal = tts.WLF.universal(100)
    assert universal.log10_a(151.6) == approx(-17.44 / 2)
    assert tts.WLF.universal(212, "F").log10_a(302) == approx(universal.log10_a(150))


def test_straight_shifts_do_not_break_wlf():
    law = tts.fit_wlf({20: 0, 30: -1, 40: -2, 50: -3}, reference=20)
    assert law.log10_a(60) == approx(-4)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: tts.WLF(17.44, 51.6, 100).log10_a([90, 40]), "no value at 40"),
        (lambda: tts.fit_wlf({20: 0, 30: -1}, reference=20), "2 or more temperatures"),
        (lambda: tts.fit_wlf(DERIVATIVE, reference=148), "must be 0 at the reference"),
        (lambda: tts.fit_wlf(DERIVATIVE, reference=25), "must be 0 at the reference"),
        (lambda: tts.fit_arrhenius([0, -1], reference=20), "by temperature"),
    ],
)
def test_laws_refuse_what_they_cannot_do(call, message):
    with pytest.raises(DataError, match=message):
        call()
