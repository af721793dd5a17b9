"""What the record and the inspections say of a mooring's life."""
