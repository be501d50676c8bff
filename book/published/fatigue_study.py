"""The simulation study of PB-nlme and SEP-lme."""

from collections.abc import Iterator
from functools import cache

import pandas as pd
from scipy import stats

from published._record import Figure
from relia import datasets, fatigue, numerics

DOCUMENT = "Meneses Freire (2017)"
FACTORS = ["mean_c", "mean_m", "var_c", "var_m", "cov_cm"]

FRACTION = pd.DataFrame(
    [
        (5, "0.0053", "0.0033", "3.2e-5", "1.6e-5"),
        (4, "0.0068", "0.0051", "9.1e-5", "4.6e-5"),
        (11, "0.0049", "0.0038", "4.2e-5", "2.5e-5"),
        (14, "0.0056", "0.0034", "3.4e-5", "3.3e-6"),
        (17, "0.0026", "0.0037", "3.8e-6", "3.6e-6"),
        (24, "0.0009", "0.0017", "1.4e-6", "4.6e-6"),
        (26, "0.0036", "0.0033", "1.1e-6", "4.1e-6"),
        (31, "0.0015", "0.0012", "2.4e-6", "1.5e-7"),
    ]
).set_index(0)
CENSORING = pd.DataFrame(
    [
        (0.10, "0.0097", "0.0054", "1e-4", "5.13e-5"),
        (0.12, "0.0080", "0.0055", "8.28e-5", "5.11e-5"),
        (0.15, "0.0079", "0.0053", "1e-4", "4.95e-5"),
        (0.17, "0.0085", "0.0052", "1e-4", "4.82e-5"),
        (0.19, "0.0082", "0.0053", "1e-4", "5.02e-5"),
        (0.21, "0.0085", "0.0054", "1e-4", "5.19e-5"),
    ]
).set_index(0)
SCORES = [(s, m) for s in ("thesis_l2", "thesis_mse") for m in ("pb-nlme", "sep-lme")]

SIMULATED = {
    "pb-nlme": "Another simulation, with other random numbers. The score is of about the same "
    "size as the error of the 1,001 draws that stand for the truth.",
    "sep-lme": "Another simulation. Ours is larger, because a kernel of Polansky and Baker's "
    "width spreads the mean curve. The printed size needs a much narrower kernel.",
}
MARGINAL = (
    "The thesis does not name its rule. Its two effects are much the largest, but with only "
    "seven effects to judge the noise by, neither passes Lenth's margin."
)
STEEP = (
    "Another simulation, with the wider kernel of table 3.2. Ours also grows as the test runs on, "
    "because a spline with one knot cannot follow cracks that are running away."
)


def fraction_design() -> pd.DataFrame:
    return (
        datasets.fatigue_scenarios()
        .loc[FRACTION.index, FACTORS]
        .rename_axis("scenario")
    )


def printed_fraction() -> pd.DataFrame:
    table = fraction_design().assign(l2=FRACTION[2].astype(float))
    table.attrs["kind"] = "simulated"
    return table


@cache
def fraction() -> fatigue.SimulationStudy:
    return fatigue.simulation_study(fraction_design(), rng=1)


@cache
def censoring() -> fatigue.SimulationStudy:
    stops = CENSORING.index.rename("stop at")
    design = datasets.fatigue_scenarios().loc[[4] * len(stops), FACTORS].set_axis(stops)
    return fatigue.simulation_study(design.assign(stop=stops, threshold=1), rng=1)


def figures() -> Iterator[Figure]:
    runs = [f"run {number}" for number in range(1, 9)]
    yield from _scores("Table 3.2", runs, FRACTION, fraction(), slice(0, 2))
    yield from _scores("Table 3.3", runs, FRACTION, fraction(), slice(2, 4))
    effects = numerics.factorial_effects(
        printed_fraction(), response="l2", factors=FACTORS
    )
    active = effects.summary()["active"].sum()
    yield Figure("Table 3.4", "effects that stand out", "2", active).excused(
        2, MARGINAL
    )
    stops = [f"stop at {stop:.2f}" for stop in CENSORING.index]
    yield from _scores("Table 3.5", stops, CENSORING, censoring(), slice(0, 4))

    printed = datasets.fatigue_scenarios().dropna()
    gaps = printed["l2_sep_lme"] - printed["l2_pb_nlme"]
    claims = {
        "Shapiro–Wilk p > 0.05": stats.shapiro(gaps).pvalue > 0.05,
        "one-sided t test p < 0.05": stats.ttest_1samp(
            gaps, 0, alternative="less"
        ).pvalue
        < 0.05,
        "one-sided Wilcoxon p < 0.05": stats.wilcoxon(gaps, alternative="less").pvalue
        < 0.05,
    }
    for claim, holds in claims.items():
        yield Figure(
            "Table 3.6", f"printed differences: {claim} (1 if so)", "1", float(holds)
        )


def _scores(
    where: str,
    names: list[str],
    printed: pd.DataFrame,
    study: fatigue.SimulationStudy,
    columns: slice,
) -> Iterator[Figure]:
    for (score, method), texts in list(zip(SCORES, printed.T.to_numpy(), strict=True))[
        columns
    ]:
        for name, text, ours in zip(
            names, texts, study.scores[score, method], strict=True
        ):
            label = f"{score.removeprefix('thesis_').upper()}, {method}, {name}"
            limit = 0.015 if score == "thesis_l2" else 4e-4
            figure = Figure(where, label, text, ours)
            if (where, method) == ("Table 3.5", "sep-lme"):
                yield figure.excused(5 * limit, STEEP)
            else:
                yield figure.excused(limit, SIMULATED[method])
