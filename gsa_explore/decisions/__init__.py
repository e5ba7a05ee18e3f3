"""From indices to a decision: what it is worth to learn an input before choosing."""
