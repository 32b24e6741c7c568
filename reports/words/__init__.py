"""Results as sentences, and numbers as text."""
