"""A result, and its forms: the table, its notes and the forecast of runs."""
