"""How long links last if their recorded conditions hold."""
