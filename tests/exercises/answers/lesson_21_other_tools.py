WRONG = {
    "21-cost": [("2 * 12", "12", "reverse hybrids"), (" + 2", "", "A and B")],
    "21-read": [('"unknown"', '"yes"', "each side"), ('"unknown"', '"no"', "0.1 too")],
    "21-scipy": [("x.T", "x", "Swap")],
}
RIGHT = {"21-scipy": [("model(x.T)", "model(np.transpose(x))[None]")]}
