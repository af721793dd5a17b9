"""The runs that a plant study makes, and how far they can be trusted."""
