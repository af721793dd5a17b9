"""The formulas of the raft study, in SI and radians. z is up from still water, and waves travel along x."""
