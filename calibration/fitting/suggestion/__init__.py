"""The search for the terms that an equation lacks. docs/methods.md describes it."""
