"""Equations with named coefficients: their definition, their inputs, and their use as a model."""
