"""Settings for a process that runs one analysis and ends."""

import atexit
import gc
import os
import sys

_OBJECTS_BETWEEN_COLLECTIONS = 1_000_000


def tune() -> None:
    """Call it before the library is imported. A program that already has NumPy is left alone."""
    if "numpy" in sys.modules:
        return
    # The matrices here are small, and idle BLAS threads spin on the cores that Polars needs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports and plans make a great many objects that stay alive, and collecting would walk them.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)
