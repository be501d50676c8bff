import pytest

from relia import DataError, widgets


@pytest.mark.parametrize("value", [0, -1, float("nan"), float("inf")])
@pytest.mark.parametrize("name", ["shape", "scale"])
def test_shape_and_scale_must_be_positive(name, value):
    with pytest.raises(ValueError, match=f"{name} must be positive"):
        widgets.HazardExplorer(**{name: value})


def test_data_go_through_the_usual_validator():
    with pytest.raises(DataError, match="negative time in row 1"):
        widgets.HazardExplorer([1, -2])


def test_the_twin_is_the_same_on_every_build():
    first, second = (widgets.HazardExplorer()._repr_mimebundle_()[0] for _ in range(2))
    assert first["text/html"] == second["text/html"]
    assert "application/vnd.jupyter.widget-view+json" in first
