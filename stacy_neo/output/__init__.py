"""Answers as text, files and maps."""
