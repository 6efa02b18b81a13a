"""From steps to documents."""
