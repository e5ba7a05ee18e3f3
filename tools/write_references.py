"""Estimate, once, the indices of those models of the assorted suite that have no exact ones.

Names given on the command line are computed again. Any that are missing are added.
"""

import json
import sys
import warnings

import numpy as np

import gsa_explore as gsa
from gsa_explore.models.collection.table import MODELS, REFERENCES


def study(function, problem, method, n):
    with warnings.catch_warnings(action="ignore"):
        large = gsa.analyze(function, problem, method, n=n, replicates=8, rng=999, progress=False)
    table = large.to_frame()
    indices, margins = np.reshape([table.estimate, table.high - table.estimate], (2, 2, -1))
    return {
        "method": method,
        "runs": large.runs,
        "variance": float(f"{large.variance:.6g}"),
        "indices": indices.round(9).tolist(),
        "margins": (margins + 1e-9).round(9).tolist(),
    }


def reference(kind, function, problem, _):
    found = [study(function, problem, "ia", 2**19)]
    if kind == "smooth":  # it has no bias, however poor its surrogate
        found.append(study(function, problem, "control-variate", 2**15))
    return min(found, key=lambda each: np.mean(each["margins"]))


stored = json.loads(REFERENCES.read_text(encoding="utf-8")) if REFERENCES.exists() else {}
for name, member in MODELS.items():
    if not hasattr(member.function, "exact") and (name in sys.argv or name not in stored):
        stored[name] = reference(*member)
        print(f"{name}: within ±{np.max(stored[name]['margins']):.1g}", flush=True)
        lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in stored.items())
        REFERENCES.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
