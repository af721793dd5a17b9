"""What a raft study says: its checks, warnings, chapters and plots."""
