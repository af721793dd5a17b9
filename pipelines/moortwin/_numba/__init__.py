"""All that leans on Numba: how kernels are compiled and cached, and vector instructions for them."""
