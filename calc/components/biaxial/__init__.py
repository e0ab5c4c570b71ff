"""The kind of method B."""
