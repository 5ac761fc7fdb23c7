"""Engines for the classic hybrid flow shop, whose stages have identical machines."""
