"""A mooring's statics and the screening of its dynamics, which need no record."""
