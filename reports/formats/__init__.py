"""A document as HTML, PDF, Word, LaTeX or Excel."""
