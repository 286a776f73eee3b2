"""Map matching: from the fixes of a track to the roads that it follows."""
