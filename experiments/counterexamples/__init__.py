"""Small instances on which a heuristic is at its worst."""
