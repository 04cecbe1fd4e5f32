"""The Sphinx extension of the book. Each module here has one job, and a `setup` of its own."""

import gc
import importlib
import pkgutil
from typing import Any

from sphinx.application import Sphinx


def setup(app: Sphinx) -> dict[str, Any]:
    # Sphinx loads every page's tree, and the collector would walk them all again and again.
    gc.set_threshold(200_000)
    for part in pkgutil.iter_modules(__path__):
        if not part.name.startswith("_"):
            importlib.import_module(f".{part.name}", __name__).setup(app)
    return {"parallel_read_safe": False}
