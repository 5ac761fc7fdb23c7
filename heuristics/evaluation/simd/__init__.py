"""Accelerations of the core in SIMD lanes, each for the problems that it declares."""
