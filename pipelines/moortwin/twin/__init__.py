"""The engine, its saved state, its results, and the replay that drives it."""
