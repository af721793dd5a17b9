"""Motion records: reading, cleaning, filtering, and making synthetic ones."""
