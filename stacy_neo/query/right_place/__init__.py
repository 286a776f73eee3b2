"""Which POIs a stop may be made at, by its words, its names and its filter."""
