"""The evaluation core: the compiled instance, the timing of an operation, and kernels on them."""
