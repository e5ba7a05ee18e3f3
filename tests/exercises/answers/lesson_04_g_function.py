SPREAD = "np.std(ratios)"
DELTA = "np.std(top - top.mean() / bottom.mean() * bottom) / bottom.mean()"
WRONG = {
    "04-exact": [(" + v1 * v2", "", "joint part"), ("= v1 /", "= v2 /", "index of x2")],
    "04-interactions": [("-0.9, -0.9, -0.9", "0, 0, 0", "add up to"), ("-0.9", "-1", "x1 is -1")],
    "04-variance": [
        (SPREAD, "np.var(ratios)", "square root"),
        (SPREAD, f"{SPREAD} / np.sqrt(n)", "Divide by nothing"),
        (SPREAD, "np.mean(ratios)", "estimate itself"),
        (SPREAD, "ratios", "single number"),
        (SPREAD, DELTA, "not of their mean"),
        ("bottom[rows]", "bottom", "same rows"),
        ("bottom[rows]", "rng.choice(bottom, n)", "same rows"),
        ("rng.integers(n, size=n)", "rng.permutation(n)", "with replacement"),
    ],
    "04-coverage": [
        ("(6, found[6])", "(20, found[20])", "hardly varies"),
        ("(6, found[6])", "(6, found[20])", "not its coverage"),
    ],
}
RIGHT = {
    "04-exact": [("v1 / (v1 + v2 + v1 * v2)", "0.75")],
    "04-interactions": [("-0.9, -0.9, -0.9", "-1.2, -0.8, -1.1")],
    "04-variance": [
        (SPREAD, f"{DELTA} / np.sqrt(n)"),
        ("range(1000)", "range(200)"),
        *[("default_rng(1)", f"default_rng({seed})") for seed in range(2, 6)],
    ],
    "04-coverage": [
        ("found[6])", "80)"),
        *[("repeats=200", f"repeats={repeats}") for repeats in (50, 100)],
        ("rng=1", "rng=2"),
    ],
}
