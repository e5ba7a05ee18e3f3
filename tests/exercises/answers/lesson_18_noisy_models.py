WITHIN = "y.var(axis=1).mean()"

WRONG = {
    "18-share": [
        ("75 / ", "25 / ", "has the rest"),
        ("75 / (75 + 25)", "150 / 175", "not their sum"),
        ("+ 25", "+ 50", "variance is 25"),
    ],
    "18-table": [
        (WITHIN, "y.mean(axis=1).var()", "has the rest"),
        ("axis=1", "axis=0", "along each row"),
        (" / y.var()", "", "Divide"),
        (f"{WITHIN} / y.var()", "y.std(axis=1).mean() / y.std()", "not standard deviations"),
    ],
    "18-floor": [('"noise"', '"interactions"', "same amount"), ('"noise"', '"fixed seed"', "of 0")],
    "18-tested": [
        ('"immune": 20', '"immune": (0, 60)', "Hold it"),
        ("total_order[2]", "first_order[2]", "first-order"),
        ("total_order[2]", "total_order[0]", "seed's total"),
        ("n=2048", "n=64", "1,024"),
    ],
}
RIGHT = {
    "18-table": [
        ("axis=1", "axis=1, ddof=1"),
        (f"{WITHIN} /", "1 - y.mean(axis=1).var() /"),
        (WITHIN, "np.mean(np.diff(y) ** 2) / 2"),
    ],
    "18-tested": [
        ('2048, sampler="sobol-shuffled"', '1024, sampler="random"'),
        ("tested_result.total_order[2]", "0.43"),
    ],
}
