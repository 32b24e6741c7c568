"""Results as plain text, for a terminal and for print()."""
