"""OSMnx graphs: in memory, saved as GraphML, or downloaded."""
