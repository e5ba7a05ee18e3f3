"""For each exercise: a piece of its solution, a mistake in its place, and the feedback."""

WRONG = {
    "00-read": [('"x3"', '"x1"', "also acts alone")],
    "00-tank": [("radius**2", "radius", "must be squared"), ("10_000", "100", "few")],
    "01-linear": [("4 / (1 + 4)", "2 / 3", "squared")],
    "01-product": [("[0, 1]", "[0, 0.5]", "in full")],
    "01-slices": [
        ("y[np.argsort(x)]", "y", "Sort y"),
        (" / y.var()", "", "Divide"),
        ("means.var() / y.var()", "means.std() / y.std()", "not standard deviations"),
    ],
    "02-cost": [("20 + 2", "20", "must be run too")],
    "02-total": [("0.5 * ", "", "Twice"), ("(y_a - y_ab)", "(y_b - y_ab)", "B differs")],
    "02-replicates": [
        ("replicates=8, ", "", "replicates=8"),
        ("budget=10_240", "n=2048", "counts all"),
    ],
    "03-spread": [("10**2", "10", "square root")],
    "03-ia": [("return 2 *", "return", "factor of 2"), ("y_ba - y_b", "y_b - y_ba", "sign")],
    "03-additive": [('"b"', '"a"', "nothing of their size")],
    "04-exact": [(" + v1 * v2", "", "joint part")],
    "04-interactions": [("-0.9, -0.9, -0.9", "0, 0, 0", "add up to"), ("-0.9", "-1", "x1 is -1")],
    "04-variance": [
        (" / np.sqrt(len(top))", "", "paper's tau"),
        (" - estimate * bottom", "", "noisy too"),
    ],
    "05-fix": [('"total"', '"first"', "misses interactions")],
    "05-group": [("result.first_order", "result.total_order", "total index")],
    "05-logarithm": [("np.log(-forcing(x))", "forcing(x)", "forcing itself")],
    "06-cost": [("10_000 // 2", "10_000 // 50", "janon")],
    "06-pairing": [
        ("np.argsort(x_twin)", "np.argsort(x)", "its own"),
        ("y_twin[np.argsort(x_twin)]", "y_twin", "its own"),
    ],
    "06-limits": [('"b"', '"a"', "interactions")],
    "07-levels": [("= 16", "= 17", "Powers of a prime"), ("= 16", "= 15", "not a power")],
    "07-array": [("% q", "", "between 0"), ("j * b", "b", "Columns 0 and 1")],
    "07-closed": [("y.mean(axis=1) * y_twin.mean(axis=1)", "y * y_twin", "one pairing")],
    "08-cost": [("20 + 2", "2", "arrays alone"), ("19**2", "23**2", "at least d - 1")],
    "08-pairs": [('result.listed("second").sum()', "np.nansum(result.second_order)", "twice")],
    "09-weights": [("(1 * 0.9 + 9 * 0.1) / (1 + 9)", "(1 * 0.9 + 3 * 0.1) / 4", "variance")],
    "09-selection": [
        ("second[chosen]", "first[chosen]", "same study"),
        ("np.argsort(first)", "np.argsort(second)", "same study"),
        ("[-count:]", "[:count]", "smallest"),
    ],
    "10-alias": [("101 - 4 * 20", "80", "up to N/2")],
    "10-bias": [("2 * 10", "10", "only N/2")],
    "10-correct": [
        (" / (1 - fraction)", "", "divides by"),
        ("power[1:].sum()", "power.sum()", "mean"),
    ],
    "11-cost": [("5 + 1", "5", "q + 1")],
    "11-count": [("k != 0 and m != 0", "(k != 0 or m != 0)", "one input alone")],
    "11-cover": [("[[1, 2, 5], [3, 4]]", "[[1, 2, 3], [4, 5]]", "never share")],
    "12-lognormal": [("s=np.log(2), scale=10", "10, 2", "median"), ("np.log(2)", "2", "logarithm")],
    "12-vectorise": [
        ("x[:, 0] * np.maximum(x[:, 1], x[:, 2])", "x[:, 0] * x[:, 1:].max()", "each run")
    ],
    "12-failures": [('"c"', '"a"', "biased")],
}
