"""What the benchmarks share: each job runs in a new process, which reports its own cost."""

import json
import os
import subprocess
import sys

REPORT = """
import json, resource, sys, time
{setup}
began = time.process_time(), time.perf_counter()
{work}
cpu, wall = time.process_time() - began[0], time.perf_counter() - began[1]
unit = 2**20 if sys.platform == "darwin" else 2**10
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit
print(json.dumps({{"cpu": cpu, "wall": wall, "megabytes": peak}}))
"""


def measure(setup: str, work: str, threads: int = 1) -> dict[str, float]:
    limits = dict.fromkeys(["OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"], str(threads))
    code = REPORT.format(setup=setup, work=work)
    printed = subprocess.check_output([sys.executable, "-c", code], env=os.environ | limits)
    return json.loads(printed.splitlines()[-1])
