"""What `stacy_neo.connect` returns."""
