"""What is tested: each problem's parameters, its data, its null and its alternative."""
