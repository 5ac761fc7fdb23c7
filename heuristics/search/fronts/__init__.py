"""Our own heuristic for two objectives."""
