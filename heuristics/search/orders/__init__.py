"""Engines on job orders."""
