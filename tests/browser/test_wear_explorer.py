import numpy as np
import pytest
from playwright.sync_api import expect
from pytest import approx

from relia import widgets

pytestmark = pytest.mark.browser


@pytest.mark.parametrize("distribution", ["normal", "lognormal"])
@pytest.mark.parametrize(("start", "threshold", "moved"), [(966, 889, 900), (0, 77, 66)])
def test_the_drawn_curve_is_pythons_lifetime(on_static_page, distribution, start, threshold, moved):
    explorer = widgets.WearExplorer(start=start, threshold=threshold, rate=0.1, spread=0.02)
    page = on_static_page(explorer)
    page.get_by_label("Threshold", exact=True).fill(str(moved))
    page.get_by_label("Spread of the rate").fill("0.08")
    page.get_by_label("The rate is").select_option(distribution)
    explorer.threshold, explorer.spread, explorer.distribution = moved, 0.08, distribution

    area = page.locator(".relia-chart svg svg").last
    points = area.locator("polyline").first.get_attribute("points").split()
    x, y = np.array([point.split(",") for point in points], dtype=float).T
    width, height = (float(area.get_attribute(side)) for side in ("width", "height"))
    lifetime = explorer.lifetime()
    assert 1.02 * (1 - y / height) == approx(lifetime.cdf(3080 * x / width), abs=1e-3)
    expect(page.get_by_role("status")).to_contain_text(f"half by {lifetime.quantile(0.5):.0f}")
    assert ("11 % improve" in page.inner_text("[role=status]")) == (distribution == "normal")
