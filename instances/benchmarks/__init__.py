"""The best-known values of named benchmark instances."""
