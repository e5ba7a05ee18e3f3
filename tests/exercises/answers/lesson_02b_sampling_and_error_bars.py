WRONG = {
    "02b-runs": [(" ** 2", "", "square root of 5"), ("** 2", "** 0.5", "square the factor")],
    "02b-worth": [
        (" ** 2", "", "square the ratio"),
        ("5120 * ", "", "ratio"),
        ("0.030 / 0.008", "0.008 / 0.030", "not fewer"),
    ],
    "02b-rmse": [("- exact", "- estimates.mean()", "standard error"), ("np.sqrt", "", "root")],
}
RIGHT = {
    "02b-runs": [("2000 * (0.05 / 0.01) ** 2", "50_000")],
    "02b-worth": [("0.030 / 0.008", "0.03 / 0.01"), ("0.030 / 0.008", "0.031 / 0.007")],
}
