import os

from hypothesis import settings

# The matrices are small, and the test processes already fill the cores.
os.environ.setdefault("OMP_NUM_THREADS", "1")
os.environ.setdefault("MPLBACKEND", "Agg")
# A fault in the search, which a user would hardly notice, is an error here.
os.environ["SONC_RAISE_FAULTS"] = "1"

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=25)
settings.load_profile("seeded")
