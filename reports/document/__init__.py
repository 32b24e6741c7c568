"""A document, apart from any format."""
