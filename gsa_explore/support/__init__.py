"""What every room uses, and no statistics: arrays, errors and the limit on memory."""
