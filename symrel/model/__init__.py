"""What the user describes, frozen and validated. A model knows nothing of solving."""
