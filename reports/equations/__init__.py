"""A calibrated equation, to read and to export."""
