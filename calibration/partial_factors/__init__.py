"""Partial factors for loads and materials, over many design situations."""
