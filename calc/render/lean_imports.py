"""Import matplotlib and WeasyPrint a third sooner, without what we never use.

The libraries then stay incomplete, so this is only for the processes of our own commands.
"""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from types import ModuleType


def import_matplotlib() -> None:
    """With no 3-D axes, and with no lists of properties in the help texts of its classes."""
    from matplotlib import artist

    listing, artist.kwdoc = artist.kwdoc, lambda artist: ""
    try:
        with _left_out({"mpl_toolkits.mplot3d": ["Axes3D"]}):
            import_module("calc.render.figures")
    finally:
        artist.kwdoc = listing


def import_weasyprint() -> None:
    """Only for a standby: without what embeds fonts, which the binder does for the whole report."""
    from calc.render.pdf.internals import FONT_EMBEDDING
    from calc.render.pdf.part import load_weasyprint

    with _left_out(FONT_EMBEDDING):
        load_weasyprint()


@contextmanager
def _left_out(modules: dict[str, list[str]]) -> Iterator[None]:
    """What imports one of the modules meanwhile gets an empty one, in which the listed members are None."""
    absent = modules.keys() - sys.modules.keys()
    for name in absent:
        sys.modules[name] = ModuleType(name)
        vars(sys.modules[name]).update(dict.fromkeys(modules[name]))
    try:
        yield
    finally:
        for name in absent:
            del sys.modules[name]
