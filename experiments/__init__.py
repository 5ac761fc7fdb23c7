"""Measuring methods: gaps, campaigns, statistics and counterexamples."""
