"""The methods of the book *Reliability of Materials*."""

from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

from relia._errors import DataError, DataWarning

if TYPE_CHECKING:
    from relia import datasets, degradation, fatigue, life, numerics, tts, widgets

__version__ = "0.1.0"
__all__ = [
    "DataError",
    "DataWarning",
    "datasets",
    "degradation",
    "fatigue",
    "life",
    "numerics",
    "tts",
    "widgets",
]


def __getattr__(name: str) -> ModuleType:
    # Each topic loads on first use, so nobody pays for the others.
    if name in __all__:
        return import_module(f"relia.{name}")
    raise AttributeError(f"module 'relia' has no attribute {name!r}")
