"""Finds out why an installation does not work."""
