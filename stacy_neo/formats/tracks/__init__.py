"""Recorded and drawn tracks, in the forms that people have them."""
