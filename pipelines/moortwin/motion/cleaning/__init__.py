"""Deciding which records count."""
