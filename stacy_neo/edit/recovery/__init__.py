"""Makes layers of what a network holds outside its layers, so that a new map does not lose it."""
