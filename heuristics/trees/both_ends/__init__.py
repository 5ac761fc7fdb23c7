"""Nodes that grow from both ends, for variants of the line. The plain makespan has `makespan/`."""
