SMALL = "np.array(result.names)[result.total_order < 0.02]"

WRONG = {
    "13-chaos": [
        ("[4 / 9, 8 / 9]", "[2 / 5, 4 / 5]", "Square"),
        ("[4 / 9, 8 / 9]", "[4 / 34, 8 / 34]", "constant"),
        ("[4 / 9, 8 / 9]", "[0.44, 0.44]", "joint term"),
        ("[4 / 9, 8 / 9]", "[4, 8]", "Divide"),
    ],
    "13-depth": [
        ("flood(x) - x[:, 2]", "flood(x)", "for the level"),
        ("< 0.02", "> 0.02", "far above"),
        (SMALL, '["width"]', "There are more"),
        (SMALL, "[2, 3, 4]", "names"),
    ],
    "13-choose": [
        ('["rank", "pce"]', '"control-variate"', "pick-freeze design"),
        ('["rank", "pce"]', '["rank", "control-variate"]', "pick-freeze design"),
    ],
}
RIGHT = {
    "13-chaos": [("[4 / 9, 8 / 9]", "(0.44, 0.89)"), ("[4 / 9, 8 / 9]", "[0.44, 0.88]")],
    "13-depth": [
        ("default_rng(2)", "default_rng(77)"),
        (", problem=flood.problem", ", names=flood.problem.names"),
        (SMALL, '"Width, bed, upstream"'),
    ],
    "13-choose": [('["rank", "pce"]', '"rank"'), ('["rank", "pce"]', '"pce"')],
}
