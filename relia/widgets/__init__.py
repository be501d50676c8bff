"""Sliders that work in Jupyter, where Python can read them, and on a static page."""

from relia.widgets._hazard import HazardExplorer

__all__ = ["HazardExplorer"]
