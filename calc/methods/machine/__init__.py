"""Method M: machine parts under variable stress."""
