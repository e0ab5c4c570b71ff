"""Design review and sign-off: diff, release, sign and verify."""
