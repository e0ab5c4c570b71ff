"""The formula core: one expression tree gives a value, a dimension, a symbolic form and a form with numbers in."""
