SOLVED = "np.linalg.solve(likeness[others][:, others], y[others])"
WRONG = {
    "13b-predict": [("2 * 0.4 - 1 * 0.3", "2 * 1.3 - 1 * 1.3", "Do not add")],
    "13b-left-out": [
        (SOLVED, "np.linalg.solve(likeness, y)[others]", "again"),
        (SOLVED, "y[others]", "not the outputs"),
    ],
    "13b-what-if": [('{"smoothness": (18, 22)}', "", "variance now")],
}
RIGHT = {"13b-what-if": [("rng=1", "rng=2"), ("budget=40", "budget=200")]}
