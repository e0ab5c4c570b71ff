"""The browsable site. It works from file://, reads without JavaScript, and asks nothing of any other host."""
