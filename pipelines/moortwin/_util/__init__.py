"""Small helpers that every layer may use. None knows anything of moorings."""
