"""Bounds from mixed paths, in which all machines of a line must share one job order.

A completion is the longest path through a network of positions and events, so it is at least any
weighted mean of paths: a flow. For a given flow the cost of an order is a sum over its pairs of
neighbours, and the least such sum bounds all orders. `docs/bounds.md` has the whole argument.
"""
