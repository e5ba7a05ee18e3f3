"""Cheap stand-ins for a model, whose indices are exact. They know nothing of designs.

Read polynomials.py, then expansion.py, then model_selection.py, which fits one.
gaussian_process.py stands alone, and separable.py gives its indices.
"""
