"""Saved state: its bytes, its earlier formats, and the sites that it may be continued under."""
