LEVEL_MEANS = "y.mean(axis=1) * y2.mean(axis=1)"

WRONG = {
    "07-levels": [
        ("= 16", "= 17", "Powers of a prime"),
        ("= 16", "= 15", "not a power"),
        ("= 16", "= 14", "large enough"),
        ("= 16", "= 13", "14 columns"),
    ],
    "07-array": [
        ("% q", "", "between 0"),
        ("j * b", "b", "Columns 0 and 1"),
        ("*columns, b", "*columns, a", "Columns 0 and 3"),
        ("column_stack", "array", "shape"),
    ],
    "07-closed": [
        (LEVEL_MEANS, "y * y2", "one pairing"),
        (LEVEL_MEANS, "y.mean() * y2.mean()", "different levels"),
        (LEVEL_MEANS, "y.mean(axis=0) * y2.mean(axis=0)", "axis=1"),
        ("np.mean", "np.sum", "not the sum"),
        (LEVEL_MEANS, f"{LEVEL_MEANS} - np.mean([y, y2]) ** 2", "subtract m"),
    ],
    "07-left-over": [
        ("1 - explained", "explained", "What is left"),
        (" / 2", "", "twice"),
        (" + np.nansum(result.second_order) / 2", "", "pairs too"),
    ],
}
RIGHT = {
    "07-array": [("*columns, b", "(2 * b + 1) % q, *columns"), ("[*columns, b]", "columns")],
    "07-closed": [(LEVEL_MEANS, "y[:, :, None] * y2[:, None, :]")],
    "07-left-over": [*[("rng=1", f"rng={seed}") for seed in (2, 3, 4)], ("1 - explained", "3 / 4")],
}
