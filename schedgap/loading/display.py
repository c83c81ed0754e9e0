"""Lets objects of the lower layers show themselves in a notebook without knowing who draws them."""

import sys
from importlib import import_module


def notebook_html(kind: str, thing: object) -> str:
    """`thing` as HTML, from the function `<kind>_html` of the module that the front door names."""
    front_door = sys.modules[__name__.partition(".")[0]]
    return getattr(import_module(front_door._DISPLAY), f"{kind}_html")(thing)
