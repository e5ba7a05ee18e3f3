"""Checks for the lessons' exercises: `check("03-spread", answer)` gives feedback at once."""

# Importing these fills the list.
from gsa_explore.exercises import (  # noqa: F401
    azzini_lessons,
    first_steps,
    practice_lessons,
    replicated_lessons,
    spectral_lessons,
)
from gsa_explore.exercises.checking import Feedback, check

__all__ = ["Feedback", "check"]
