"""The formulas of the methods, each written once. The handbook is generated from these modules."""
