"""Adjustments to nbval."""

import os

import pytest

os.environ["TQDM_DISABLE"] = "1"  # a progress bar would differ on every run


def pytest_collectstart(collector: pytest.Collector) -> None:
    # Notebooks are stored without HTML. Its plain-text twin is compared in its place.
    if hasattr(collector, "skip_compare"):
        collector.skip_compare += ("text/html",)


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_call(item: pytest.Item) -> None:
    # nbval passes a cell that was never run, because it has nothing to compare.
    cell = getattr(item, "cell", None)
    if cell is not None and cell.execution_count is None:
        pytest.fail(
            f"{item.nodeid} was stored without being run. Run: make refresh",
            pytrace=False,
        )
