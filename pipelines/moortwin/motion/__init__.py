"""Motion records: reading, admitting, filtering, and making synthetic ones."""
