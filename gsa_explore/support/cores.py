"""How many cores this process may use, which on a cluster is far fewer than the node has."""

import os


def usable_cores() -> int:
    import joblib  # it knows of affinity and of containers' quotas

    granted = os.environ.get("SLURM_CPUS_PER_TASK", "")  # which Slurm need not enforce
    cores = int(joblib.cpu_count())
    return min(cores, int(granted) or cores) if granted.isdecimal() else cores
