"""Imports, the user's layers, and every other change to a stored network."""
