"""Seeded random instances: Taillard's own, and new ones to the designs of published experiments."""
