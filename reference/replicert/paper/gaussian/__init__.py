"""Replicable Gaussian mean testing (`alg:gaussian-mean`): projection, then Steps A, B and C."""
