"""Make a release, as one of a line of revisions."""
