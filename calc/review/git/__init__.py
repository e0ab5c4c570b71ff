"""A project's repository, read and never written."""
