"""The map as a search holds it in memory, cell by cell."""
