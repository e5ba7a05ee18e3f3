WRONG = {
    "19-year": [("(0 - 3) / 2 + 3", "(0 - 3) / 2", "Subtract"), ("/ 2 + 3", "/ 2 + 4", "to build")],
    "19-evpi": [
        (" - payoffs.mean(axis=0).max()", "", "Subtract"),
        ("payoffs.mean(axis=0).max()", "payoffs.mean()", "best option"),
    ],
    "19-both": [("value.evppi[-1]", "value.evppi[1:3].sum()", "sum of the two")],
}
RIGHT = {"19-year": [("(0 - 3) / 2 + 3", "1.5")]}
