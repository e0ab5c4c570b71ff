"""The kinds of method E, and the stages of calculation that they share."""
