"""The hull, the loads on it, and its motion through time."""
