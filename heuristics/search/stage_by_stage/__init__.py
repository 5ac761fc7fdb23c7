"""Annealing on the queues of one stage at a time, while the others are held still."""
