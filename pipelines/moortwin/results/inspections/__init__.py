"""What inspections say of the links that they found, and of the rest."""
