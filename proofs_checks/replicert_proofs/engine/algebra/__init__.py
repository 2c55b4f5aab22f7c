"""Exact algebra and calculus on sums of products of powers, logarithms and exponentials."""
