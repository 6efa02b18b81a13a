"""From a model to steps. A derivation knows nothing of LaTeX, and its sentences are written elsewhere."""
