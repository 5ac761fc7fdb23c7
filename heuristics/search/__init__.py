"""`search`: our own heuristics, and the choice among them."""
