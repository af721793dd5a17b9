"""Wire, rope and connecting links: the parts of a line that have a fatigue curve of their own."""
