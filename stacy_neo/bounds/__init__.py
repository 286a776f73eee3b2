"""What an import derives for the search: the order of the junctions, cells and lower bounds."""
