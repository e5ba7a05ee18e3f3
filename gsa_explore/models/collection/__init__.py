"""The 86 models that accuracy is measured on. `models.suite("assorted")` gives them."""
