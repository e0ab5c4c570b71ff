"""The kinds of method M."""
