"""What the lower bounds by reduction and by chaining share.

Stored evidence has little slack, so a constant here may change only if no bound gets weaker.
"""
