"""Design questions: working backwards from a target."""
