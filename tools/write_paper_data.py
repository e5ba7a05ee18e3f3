"""Recompute the estimates shipped in gsa_explore/papers/data.

Usage: python tools/write_paper_data.py [NAME...]
"""

import sys

from gsa_explore.papers import stored
from gsa_explore.papers.experiment import stored_contests

for name, contests in stored_contests().items():
    if name in sys.argv[1:] or not sys.argv[1:]:
        print("Wrote", stored.write(name, {contest: contest.run() for contest in contests}).name)
