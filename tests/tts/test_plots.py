import numpy as np
import pandas as pd
import pytest
from pytest import approx

from relia import DataError, DataWarning, tts


def maxwell(storage="storage", loss="loss"):
    rows = pd.MultiIndex.from_product([[20, 30, 40], np.logspace(-1, 1, 12)], names=["t", "w"])
    data = rows.to_frame(index=False)
    reduced = data.w * 10 ** ((30 - data.t) / 15)
    data[storage], data[loss] = reduced**2 / (1 + reduced**2), reduced / (1 + reduced**2)
    data.attrs["kind"] = "simulated"
    return data


def fit(data):
    return tts.master_curve(data, x="w", y=list(data.columns[2:]), temperature="t", reference=30)


def test_van_gurp_palmen_pairs_the_right_points():
    data = maxwell()
    data.loc[3, "storage"] = -1
    with pytest.warns(DataWarning):
        ax = fit(data.set_axis([0] * len(data))).plot_van_gurp_palmen()
    size, angle = np.vstack([line.get_xydata() for line in ax.lines]).T
    drawn = np.isfinite(size)
    assert drawn.sum() == 35
    assert np.cos(np.radians(angle[drawn])) == approx(size[drawn])  # true of one Maxwell element


def test_the_master_plot_holds_the_shifted_points_and_the_curve(polystyrene):
    curve = polystyrene()
    ax = curve.plot()
    coldest = curve.points.query("temperature == 130")[["reduced", "shifted"]]
    assert ax.lines[0].get_xydata() == approx(coldest.to_numpy())
    assert ax.lines[-1].get_ydata() == approx(curve.predict()["estimate"].to_numpy())
    assert curve.plot_shifts(vertical=True).lines[0].get_ydata() == approx(curve.shifts["log10_b"])
    with pytest.raises(DataError, match="storage, loss"):
        curve.plot_van_gurp_palmen()


def test_every_figure_keeps_labels_as_text_and_marks_made_data():
    curve = fit(maxwell(r"$\bad{$", "_<b>$^$"))
    results = [curve, curve.verdict(), curve.polynomial()]
    figures = [result.plot() for result in results] + [curve.plot_sweeps(), curve.plot_shifts()]
    figures += [curve.plot_residuals(against=axis) for axis in ("reduced", "fitted", "normal")]
    for ax in figures:
        ax.figure.canvas.draw()
        assert ax.get_title("right") == "simulated data"
    for result in results:
        assert "simulated data" in repr(result)
        assert "<b>" not in result._repr_html_()
