"""Beam search on lines whose machines differ, for a first schedule."""
