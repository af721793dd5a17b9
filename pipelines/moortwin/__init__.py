"""Tension, wear and fatigue of every mooring chain link, from a floater's measured motion."""

__version__ = "0.1.0"
