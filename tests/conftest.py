import os
import signal

os.environ.setdefault("OMP_NUM_THREADS", "1")  # the workers share the cores; tests ask for threads

import matplotlib
import pytest
from hypothesis import settings

# A shell starts background jobs with Ctrl-C ignored, and some tests wait for one.
signal.signal(signal.SIGINT, signal.default_int_handler)
matplotlib.use("agg")
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    from matplotlib import pyplot

    pyplot.close("all")
