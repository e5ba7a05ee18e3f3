MINE = "((a - ab) ** 2).mean(axis=1) / (2 * np.var([a, *ab]))"
WRONG = {
    "14b-kendall": [("(5 - 1) / 6", "5 / 6", "Take off"), ("(5 - 1) / 6", "5 - 1", "Divide")],
    "14b-tie": [
        ('"unknown"', '"new"', "may be luck"),
        ('"unknown"', '"equal"', "real differences"),
    ],
    "14b-own": [
        ("(2 * np.var([a, *ab]))", "np.var([a, *ab])", "factor"),
        ("(a - ab)", "(a + ab)", "ranks the inputs poorly"),
        ('["mine", "saltelli"]', '["ia", "saltelli"]', "of your own"),
        ("count=40", "count=5", "at least 20"),
    ],
}
RIGHT = {
    "14b-kendall": [("(5 - 1) / 6", "0.67")],
    "14b-own": [(MINE, "1 - np.corrcoef(a, ab)[0, 1:]")],
}
