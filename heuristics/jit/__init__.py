"""What we add to numba: SIMD lanes, structs, atomics and calls by address."""
