"""What the benchmarks share: each job runs in a new process, which reports its own cost."""

import json
import os
import resource
import subprocess
import sys
import time
from pathlib import Path

MEMORY_CAP = 8 * 2**30
REPORT = """
import json, time
from measuring import peak_megabytes
{setup}
began = time.process_time(), time.perf_counter()
{work}
cpu, wall = time.process_time() - began[0], time.perf_counter() - began[1]
print(json.dumps({{"cpu": cpu, "wall": wall, "megabytes": peak_megabytes()}}))
"""


def peak_megabytes(process="self"):
    """Linux only. `ru_maxrss` would include the peak of the process that started this one."""
    status = Path(f"/proc/{process}/status").read_text()
    return int(status.split("VmHWM:")[1].split()[0]) / 1024


def run(arguments, cores=1, capped=False, timeout=None):
    """Python, on this many cores. Returns the JSON that it prints last."""

    def limit():
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[-cores:])
        if capped:
            resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))

    threads = dict.fromkeys(
        ["OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "OPENTURNS_NUM_THREADS"], str(cores)
    )
    finished = subprocess.run(
        [sys.executable, *arguments],
        cwd=Path(__file__).parent,
        env=os.environ | threads,
        preexec_fn=limit,
        capture_output=True,
        text=True,
        check=False,
        timeout=timeout,
    )
    if finished.returncode:
        raise RuntimeError(finished.stderr)
    return json.loads(finished.stdout.splitlines()[-1])


def measure(setup, work):
    return run(["-c", REPORT.format(setup=setup, work=work)])


def timed(work):
    """Its CPU seconds in this process, and what it returns."""
    began = time.process_time()
    answer = work()
    return time.process_time() - began, answer


def table(*heading):
    print(f"\n| {' | '.join(heading)} |\n| --- |{' --: |' * (len(heading) - 1)}")


def row(*cells):
    print(f"| {' | '.join(cells)} |", flush=True)
