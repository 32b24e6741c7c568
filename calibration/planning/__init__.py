"""Choosing the members to simulate or to test. Start at run.py."""
