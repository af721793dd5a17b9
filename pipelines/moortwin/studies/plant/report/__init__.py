"""What a plant study says: its checks, chapters and plots."""
