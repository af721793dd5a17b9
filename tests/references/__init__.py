"""Independent calculations that expected values come from."""
