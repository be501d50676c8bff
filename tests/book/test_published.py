"""Every published figure agrees with ours or has a reason, and Appendix B shows them all."""

import re

import nbformat
import pytest

import published
from published._record import Comparison, Figure


@pytest.mark.parametrize("study", published.STUDIES)
def test_appendix_b_shows_each_figure_once_with_a_reason_exactly_when_it_differs(root, study):
    # The stored text will do, since nbval holds it against a fresh run.
    cells = nbformat.read(root / "book" / "b-published-and-reproduced.ipynb", 4).cells
    (cell,) = [cell for cell in cells if cell.source.endswith(f'published.show("{study}")')]
    text = cell.outputs[-1].data["text/plain"]
    assert "(?)" not in text
    names = re.findall(r"(?m)^(.*?) +\S+ +\S+ +(?:agrees|differs \(\w\))$", text)
    assert len(set(names)) == int(re.search(r"of (\d+) figures", text)[1])


@pytest.mark.parametrize(
    ("ours", "reason", "doubted"),
    [(1, "", False), (2, "why", False), (2, "", True), (1, "why", True)],
)
def test_a_missing_or_needless_reason_is_marked(ours, reason, doubted):
    assert ("(?)" in repr(Comparison("", (Figure("", "", "1", ours, reason),)))) == doubted


def test_no_study_is_left_out(root):
    modules = {path.stem for path in (root / "book" / "published").glob("[a-z]*.py")}
    assert modules == {module.__name__.split(".")[1] for module in published.STUDIES.values()}


@pytest.mark.parametrize(
    ("printed", "ours", "agrees"),
    [("1.8", 1.84, True), ("1.8", 1.86, False), ("1.80", 1.81, False), ("3.5e-4", 3.46e-4, True)],
)
def test_agreement_is_to_the_last_printed_digit(printed, ours, agrees):
    assert Figure("", "", printed, ours).agrees == agrees


def test_a_chapter_cannot_ask_for_a_table_that_is_not_recorded():
    with pytest.raises(KeyError):
        published.show("device-a", "Table 3.2", "Table 9.9")
