MINE = "((a - ab) ** 2).mean(axis=1) / (2 * np.vstack([a, ab]).var())"
WRONG = {
    "14b-kendall": [
        ("(3 - 3) / 6", "3 / 6", "Take off"),
        ("(3 - 3) / 6", "(4 - 2) / 6", "first input with the third"),
    ],
    "14b-tie": [
        ('"unknown"', '"new"', "may be luck"),
        ('"unknown"', '"equal"', "real differences"),
    ],
    "14b-own": [
        ("(2 * np.vstack([a, ab]).var())", "np.vstack([a, ab]).var()", "factor"),
        ("(a - ab)", "(a + ab)", "ranks the inputs poorly"),
        ('["mine", "saltelli"]', '["ia", "saltelli"]', "of your own"),
        ("count=40", "count=5", "at least 20"),
    ],
}
RIGHT = {
    "14b-kendall": [("(3 - 3) / 6", "0")],
    "14b-own": [(MINE, "1 - np.corrcoef(a, ab)[0, 1:]")],
}
