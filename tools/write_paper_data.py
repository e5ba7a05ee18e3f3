"""Recompute the estimates shipped in gsa_explore/papers/data.

Usage: python tools/write_paper_data.py [NAME...]
"""

import sys

import numpy as np

from gsa_explore.papers import stored

for name in sys.argv[1:] or stored.WRITERS:
    path = stored.FOLDER / f"{name}.npz"
    np.savez_compressed(path, **stored.WRITERS[name]())
    print(f"Wrote {path.name}")
