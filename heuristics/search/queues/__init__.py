"""Engines on the machines' queues, in which jobs may pass each other."""
