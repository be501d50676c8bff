import pytest
from playwright.sync_api import expect

from relia import datasets, fatigue, widgets

pytestmark = pytest.mark.browser


@pytest.mark.parametrize("geometry", [1.0, fatigue.geometry_factor("edge", 4)])
def test_the_life_on_the_page_is_pythons(on_static_page, geometry):
    label = "<b>$N$</b>"
    data = datasets.alloy_a().rename(columns={"megacycles": label})
    fit = fatigue.fit(data, cycles=label, length="crack_in", specimen="specimen", geometry=geometry)
    explorer = widgets.CrackExplorer(fit, threshold=1.6)
    page = on_static_page(explorer)
    expect(page.get_by_role("status")).to_contain_text(f"1.6 at {explorer.life():.3g} {label}")

    page.get_by_label("C", exact=True).fill("-0.5")
    page.get_by_label("m", exact=True).fill("2")
    page.get_by_label("Critical length", exact=True).fill("1.25")
    explorer.c, explorer.m, explorer.threshold = 10**-0.5, 2, 1.25
    expect(page.get_by_role("status")).to_contain_text(f"1.25 at {explorer.life():.3g}")
    with pytest.raises(ValueError, match=r"threshold must lie between 0.9"):
        explorer.threshold = 0.5
