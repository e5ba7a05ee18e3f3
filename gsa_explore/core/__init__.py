"""The statistics that every method shares: problem, samplers, design, means and intervals."""
