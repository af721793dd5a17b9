"""Lines that feel drag and inertia: the lumped-mass model, and the simplified one."""
