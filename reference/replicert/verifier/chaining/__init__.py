"""What the lower bounds by reduction and by chaining share."""
