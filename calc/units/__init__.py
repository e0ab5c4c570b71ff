"""Kinds of quantity, and reading and printing numbers with units."""
