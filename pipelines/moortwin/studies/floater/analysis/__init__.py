"""The tests that a floater is put through."""
