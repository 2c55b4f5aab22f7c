"""The code that certifies. Planners only propose; every ρ, δ and lower bound is computed here.

It uses rationals and balls, and no floats, optimiser or search for a rule.
"""
