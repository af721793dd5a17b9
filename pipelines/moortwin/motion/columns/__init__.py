"""What a table's columns or a message's fields mean, and how they become a pose."""
