"""Settings for the command's own process. A program that already has NumPy is left alone."""

import atexit
import gc
import os
import sys

_OBJECTS_BETWEEN_COLLECTIONS = 1_000_000


def use_one_blas_thread() -> None:
    """The matrices here are small, and idle BLAS threads spin on the cores that Polars needs."""
    if "numpy" not in sys.modules:
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def tune_for_one_analysis() -> None:
    if "numpy" in sys.modules:
        return
    use_one_blas_thread()
    # Imports and plans make a great many objects that stay alive, and collecting would walk them.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)
