"""The kind of method G."""
