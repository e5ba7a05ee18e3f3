"""Study folders: a design on disk, and the runs made on it."""
