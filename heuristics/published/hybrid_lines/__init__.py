"""Urlings' (2010) methods for hybrid flexible flow lines."""
