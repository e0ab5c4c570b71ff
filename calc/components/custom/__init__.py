"""The kind whose formulas the engineer writes."""
