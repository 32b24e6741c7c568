"""Fitting an equation to the specimens, and testing the fit on specimens that it has not seen."""
