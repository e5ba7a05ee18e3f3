"""A deck for each week, made from the lessons' own cells."""
