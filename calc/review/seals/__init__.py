"""Signatures and time stamps: making them, and judging whether they can be trusted."""
