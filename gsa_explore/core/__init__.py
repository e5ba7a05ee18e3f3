"""Inputs, designs, results and intervals: what every method shares."""
