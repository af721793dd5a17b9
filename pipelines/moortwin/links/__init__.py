"""What the force along a line does to each link: sliding, wear and fatigue."""
