"""Values of forms at points and over boxes, in ball arithmetic."""
