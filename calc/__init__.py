"""Stressbook's Python interface. These names are all of it: the modules beside this file may change.

>>> project = calc.load("projects/reusable-engine")
>>> project["throat-liner"]["static_margin"].value
"""

from typing import TYPE_CHECKING

from calc.version import __version__

if TYPE_CHECKING:
    from calc.api import Check, InputError, Project, Sheet, Step, load

__all__ = ["Check", "InputError", "Project", "Sheet", "Step", "__version__", "load"]


def __getattr__(name: str) -> object:
    """Imported on first use, so that the command line does not pay for it."""
    if name not in __all__:
        raise AttributeError(f"module 'calc' has no attribute {name!r}")
    from calc import api

    return getattr(api, name)
