"""OpenStreetMap's files, and what its tags allow a profile."""
