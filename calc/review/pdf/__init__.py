"""A released file: what it holds, what it shows, and what was added to it."""
