PAIRS = 'result.listed("second").sum()'
JANSEN = "np.mean((y - y_set) ** 2) / 2 / np.var(np.concatenate([y, y_set]))"

WRONG = {
    "08-cost": [
        ("20 + 2", "2", "arrays alone"),
        ("20 + 2", "20 + 1", "replicated array"),
        ("19**2", "23**2", "at least d - 1"),
        ("19**2", "20**2", "prime"),
    ],
    "08-together": [
        (JANSEN, "np.corrcoef(y, y_set)[0, 1]", "correlation"),
        (" / 2 / ", " / ", "Halve"),
        ("P.copy()", "P", "copy"),
        ("[:, columns] = fresh[:, columns]", "[:, 3] = fresh[:, 3]", "one column"),
        (
            JANSEN,
            f"{JANSEN} if len(columns) == 1 else "
            "sum(total_of_set(model, P, fresh, [i]) for i in columns)",
            "more than once",
        ),
    ],
    "08-fix": [
        ("names, result.total_order", "names, result.first_order", "their totals"),
        ("index < 0.01", "index > 0.01", "not above"),
        ('check("08-fix", answer)', 'check("08-fix", ["x2"])', "one more"),
    ],
    "08-pairs": [
        (PAIRS, "np.nansum(result.second_order)", "twice"),
        (PAIRS, "1 - result.first_order.sum()", "triples"),
        (PAIRS, "result.first_order.sum()", "sum of the first-order"),
        (PAIRS, "0.361", "triples"),
        (PAIRS, "0.20", "noisy"),
    ],
}
RIGHT = {
    "08-together": [
        (JANSEN, "1 - np.corrcoef(y, y_set)[0, 1]"),
        (JANSEN, "np.mean((y - y_set) ** 2) / (2 * y.var(ddof=1))"),
        (JANSEN, "1 - np.cov(y, y_set)[0, 1] / y.var()"),
    ],
    "08-fix": [
        ("rng=1", "rng=2"),
        ('check("08-fix", answer)', 'check("08-fix", ("X7", "X2"))'),
        ('check("08-fix", answer)', 'check("08-fix", "x2, x7")'),
    ],
    "08-pairs": [("rng=1", "rng=2"), (PAIRS, "0.28"), (PAIRS, "0.3")],
}
