"""What a floater study says: its results, checks, warnings, chapters and plots."""
