"""From a person's lines to verdicts."""
