"""The findings of a design review, as they are raised, changed and waited for."""
