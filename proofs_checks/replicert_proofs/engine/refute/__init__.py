"""The search for counterexamples, and the evaluator that has the last word on them."""
