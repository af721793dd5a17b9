"""The formulas applied to a study's raft."""
