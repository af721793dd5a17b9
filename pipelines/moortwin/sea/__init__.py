"""Waves and wind, for the studies and the synthetic campaigns."""
