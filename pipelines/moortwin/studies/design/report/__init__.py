"""What a design study says: its results, warnings, chapters and plots."""
