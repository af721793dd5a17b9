"""The design study: remaining life, code checks, and what to inspect."""
