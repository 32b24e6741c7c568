"""What the report of a study says, in blocks that every format can set."""
