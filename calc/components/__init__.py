"""One module per kind of component: its input, its procedure, and what its figures show."""
