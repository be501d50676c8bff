"""Every published figure agrees with ours or has a reason, and Appendix B shows them all."""

import nbformat
import pytest

import published
from published._record import Figure

each_study = pytest.mark.parametrize("study", published.STUDIES)


@each_study
def test_a_figure_has_a_reason_exactly_when_it_differs(study):
    figures = published.show(study).figures
    assert [figure for figure in figures if figure.agrees == bool(figure.reason)] == []
    assert len({(figure.where, figure.quantity) for figure in figures}) == len(figures)


@each_study
def test_appendix_b_shows_the_whole_record(root, study):
    cells = nbformat.read(root / "book" / "b-published-and-reproduced.ipynb", 4).cells
    shown = [output.data["text/plain"] for cell in cells for output in cell.get("outputs", ())]
    assert repr(published.show(study)) in shown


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
