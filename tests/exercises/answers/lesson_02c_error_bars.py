WRONG = {
    "02b-coverage": [
        ("np.mean", "np.sum", "count"),
        ("np.mean", "100 * np.mean", "percentage"),
        (" & ", " | ", "Both conditions"),
        ("(low <= exact) & (exact <= high)", "low <= exact", "high end"),
        ("(low <= exact) & (exact <= high)", "exact <= high", "low end"),
        ("np.mean", "1 - np.mean", "that miss"),
    ],
    "02-replicates": [
        ("replicates=8, ", "", "replicates=8"),
        ("budget=10_240", "n=2048", "counts all"),
    ],
    "02c-reach": [
        (" / 4**0.5", "", "one replicate"),
        ("4**0.5", "4", "square root"),
        ("3.18", "1.96", "Student"),
    ],
}
RIGHT = {
    "02b-coverage": [
        ("(low <= exact) & (exact <= high)", "[a < exact < b for a, b in zip(low, high)]")
    ],
    "02-replicates": [("budget=10_240", "n=256"), ("rng=1", "rng=2")],
    "02c-reach": [("3.18 * 0.042 / 4**0.5", "0.07")],
}
