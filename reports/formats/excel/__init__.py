"""results.xlsx: the report, and live formulas with which a reviewer can check it."""
