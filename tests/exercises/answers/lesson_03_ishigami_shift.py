FACTOR = "(1003.5 / 103.5) ** 2"
PAIRS = "(y_b - y_ab) ** 2 + (y_a - y_ba) ** 2"
WRONG = {
    "03-spread": [
        (FACTOR, "10", "square root of n"),
        (FACTOR, "9.7", "square root of n"),
        (FACTOR, "3.1", "wrong side"),
        (FACTOR, "0.01", "upside down"),
        (FACTOR, "1", "true of IA"),
        (FACTOR, "1000", "hint"),
        (FACTOR, "-94", "factor"),
    ],
    "03-ia": [
        ("1 - others", "others", "Subtract it from 1"),
        (PAIRS, "(y_a - y_ab) ** 2 + (y_b - y_ba) ** 2", "total index"),
        (PAIRS, "(y_b - y_ab) ** 2", "only one pair"),
        ("others / D", "others / 2 / D", "cancels"),
        (" + (y_ab - y_ba) ** 2", "", "two squared differences"),
    ],
    "03-additive": [('"b"', '"a"', "nothing of their size"), ('"b"', '"c"', "sum of squares")],
    "03-contest": [
        ('"sobol": "neither"', '"sobol": "saltelli"', "both budgets"),
        ('"lhs": "ia"', '"lhs": "saltelli"', "Latin hypercubes"),
    ],
}
RIGHT = {
    "03-spread": [(FACTOR, "94"), (FACTOR, "100"), (FACTOR, "90")],
    "03-ia": [("1 - others / D", "2 * np.mean((y_a - y_ab) * (y_ba - y_b)) / D")],
    "03-contest": [('"lhs": "ia"', '"lhs": "IA"')],
}
