import re

import numpy as np
import pytest
from playwright.sync_api import expect
from pytest import approx

from relia import datasets, tts, widgets

pytestmark = pytest.mark.browser
COLUMNS = {"x": "omega_rad_s", "y": "storage_pa", "temperature": "temperature_c", "reference": 160}


@pytest.fixture
def explorer():
    return widgets.ShiftExplorer(datasets.polystyrene_rebuilt(), **COLUMNS, vertical="fit")


def score(view):
    return float(view.locator(".relia-status").get_attribute("data-misfit"))


def drawn_shifts(view):
    """Where the sweeps really are on the screen, in decades, from their first and last points."""
    centres = np.array(
        view.locator(".relia-draggable g.relia-sweep").evaluate_all(
            """groups => groups.map(group => [...group.querySelectorAll("circle")].map(dot => {
                const box = dot.getBoundingClientRect();
                return [box.x + box.width / 2, box.y + box.height / 2];
            }))"""
        )
    )
    data = np.log10(datasets.polystyrene_rebuilt()[["omega_rad_s", "storage_pa"]].to_numpy())
    data = data.reshape(13, 16, 2)
    pixels_a_decade = (centres[3, -1] - centres[3, 0]) / (data[3, -1] - data[3, 0])
    return (centres[:, 0] - centres[3, 0]) / pixels_a_decade - (data[:, 0] - data[3, 0])


def assert_shows(view, explorer):
    assert score(view) == approx(explorer.misfit, rel=1e-6)
    assert drawn_shifts(view) == approx(explorer.shifts.to_numpy(), abs=0.003)


def test_sliders_and_keys_on_a_static_page(on_static_page, explorer):
    page = on_static_page(explorer)
    assert_shows(page, explorer)
    page.get_by_label("Horizontal shift at 170 °C").fill("-0.5")
    page.get_by_label("Horizontal shift at 170 °C").press("ArrowRight")
    page.get_by_label("Vertical shift at 130 °C").fill("0.12")
    shifts = explorer.shifts
    shifts.loc[170, "log10_a"], shifts.loc[130, "log10_b"] = -0.49, 0.12
    explorer.shifts = shifts
    assert_shows(page, explorer)
    expect(page.get_by_label("Horizontal shift at 160 °C")).to_be_disabled()
    expect(page.get_by_role("status")).to_contain_text("rebuilt data")


def test_laws_and_the_reference(on_static_page, explorer):
    page = on_static_page(explorer)
    page.get_by_label("Shift", exact=True).select_option("wlf")
    page.get_by_label("C1").fill("5.5")
    page.get_by_label("C2").fill("100")
    explorer.law = tts.WLF(5.5, 100, 160)
    assert_shows(page, explorer)

    page.get_by_label("Reference").select_option(label="200 °C")
    expect(page.get_by_label("C2")).to_have_value("140")
    assert_shows(page, explorer)

    page.get_by_label("Shift", exact=True).select_option("arrhenius")
    page.get_by_label("Ea (kJ/mol)").fill("150")
    explorer.law = tts.Arrhenius(150e3, 160)
    assert_shows(page, explorer)


def test_the_buttons(on_static_page, explorer):
    page, unshifted = on_static_page(explorer), explorer.misfit
    page.get_by_role("button", name="Show the fit").click()
    data = datasets.polystyrene_rebuilt()
    explorer.shifts = tts.master_curve(data, **COLUMNS, vertical="fit").shifts
    assert_shows(page, explorer)
    page.get_by_role("button", name="Reset").click()
    assert score(page) == approx(unshifted)


def test_a_sweep_follows_the_pointer(on_static_page, explorer):
    page = on_static_page(explorer)
    dot = page.locator(".relia-draggable g.relia-sweep").last.locator("circle").nth(6)
    before = dot.bounding_box()
    page.mouse.move(before["x"] + 2, before["y"] + 2)
    page.mouse.down()
    page.mouse.move(before["x"] - 58, before["y"] + 5, steps=5)
    page.mouse.up()
    page.mouse.move(0, 0)
    after = dot.bounding_box()
    assert [after["x"], after["y"]] == approx([before["x"] - 60, before["y"]], abs=0.1)
    assert float(page.get_by_label("Horizontal shift at 250 °C").input_value()) < -0.2


def test_long_sweeps_in_time_on_a_phone(on_static_page, tab):
    shifts = {20 + 5 * i: -0.2 * i for i in range(21)}
    data = tts.simulate_kww(np.logspace(0, 2, 300), shifts, amplitude=1, tau=1e5, beta=0.4)
    name = "<i>$G$</i>"
    curve = tts.master_curve(
        data.rename(columns={"value": name}),
        x="time",
        y=name,
        temperature="temperature_c",
        reference=20,
        domain="time",
    )
    explorer = widgets.ShiftExplorer(curve)
    tab.set_viewport_size({"width": 340, "height": 700})
    page = on_static_page(explorer)
    page.get_by_role("button", name="Show the fit").click()
    explorer.shifts = curve.shifts
    assert score(page) == approx(explorer.misfit, rel=1e-6)
    assert page.evaluate("document.documentElement.scrollWidth") <= 340
    assert page.locator("i").count() == 0


def test_python_reads_and_sets_the_shifts_in_jupyterlab(in_jupyterlab, explorer):
    run_next = in_jupyterlab(
        "from relia import datasets, tts, widgets\n"
        f"explorer = widgets.ShiftExplorer(datasets.polystyrene_rebuilt(), **{COLUMNS})\nexplorer",
        "print(explorer.master_curve().shifts.loc[170, 'log10_a'], explorer.misfit)",
        "explorer.law = tts.WLF(5.5, 100, 160)",
    )
    view = run_next()
    view.get_by_label("Horizontal shift at 170 °C").fill("-0.5")
    explorer.shifts = explorer.shifts["log10_a"].where(lambda a: a.index != 170, -0.5)
    assert_shows(view, explorer)

    printed = run_next()
    expect(printed).to_contain_text(re.compile(r"^-0\.5 "))
    assert float(printed.inner_text().split()[1]) == approx(score(view))

    run_next()
    expect(view.get_by_label("C1")).to_have_value("5.5")
    explorer.law = tts.WLF(5.5, 100, 160)
    assert_shows(view, explorer)
