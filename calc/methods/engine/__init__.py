"""Method E: strength and life of rocket-engine parts."""
