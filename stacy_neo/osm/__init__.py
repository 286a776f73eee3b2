"""OpenStreetMap files, read as a car sees them."""
