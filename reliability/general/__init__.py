"""The reliability of any limit state: FORM, SORM and simulation."""
