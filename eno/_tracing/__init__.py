"""Records the arithmetic of a function written in NumPy, so that the kernels can run it."""

from . import functions as functions  # which enters them in the table of `arrays`
