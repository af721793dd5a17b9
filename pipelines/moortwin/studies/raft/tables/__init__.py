"""The tables of a raft study's file."""
