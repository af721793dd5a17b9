"""Cummins' equation for fender-moored bodies: its coefficients, its loads and its solution."""
