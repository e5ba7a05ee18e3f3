CORRELATION = "np.corrcoef(y[np.argsort(x)], y2[np.argsort(x2)])[0, 1]"
PRODUCT = "np.mean(y[np.argsort(x)] * y2[np.argsort(x2)])"

WRONG = {
    "06-cost": [
        ("// 2", "// 50", "janon"),
        ("// 2", "// 51", "lesson 2"),
        ("// 2", "// 2 // 49", "every run"),
        (" // 2", "", "two runs"),
    ],
    "06-pairing": [
        ("np.argsort(x2)", "np.argsort(x)", "its own"),
        ("y2[np.argsort(x2)]", "y2", "its own"),
        ("np.corrcoef", "np.cov", "Divide"),
        ("[0, 1]", "", "entry"),
        (CORRELATION, "np.corrcoef(np.sort(y), np.sort(y2))[0, 1]", "sorted outputs"),
    ],
    "06-overtopping": [("1 - ", "", "alone"), ("analyze(overtopped", "analyze(flood", "level")],
    "06-limits": [('"b"', '"a"', "interactions"), ('"b"', '"c"', "additive")],
}
RIGHT = {
    "06-pairing": [
        (CORRELATION, f"({PRODUCT} - y.mean() ** 2) / y.var()"),
        (CORRELATION, f"({PRODUCT} - np.mean([y, y2]) ** 2) / np.var([y, y2])"),
    ],
    "06-overtopping": [
        *[("rng=1", f"rng={seed}") for seed in range(2, 7)],
        ("1 - result.first_order.sum()", "0.6"),
    ],
}
