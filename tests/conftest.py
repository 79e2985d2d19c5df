import gc
import os
import sys

from hypothesis import settings

# The matrices are small, and the test processes already fill the cores.
os.environ.setdefault("OMP_NUM_THREADS", "1")
os.environ.setdefault("MPLBACKEND", "Agg")
# A fault in the search, which a user would hardly notice, is an error here.
os.environ["SONC_RAISE_FAULTS"] = "1"
# Many tests start an interpreter. Without cached bytecode, each would compile the package anew.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False
# SymPy makes small objects by the million, and looking for cycles among them is slow.
gc.set_threshold(100_000)

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=25)
settings.load_profile("seeded")
