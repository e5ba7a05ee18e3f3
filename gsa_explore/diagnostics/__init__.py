"""Every check that can raise a doubt about runs, their outputs or the choice of method."""
