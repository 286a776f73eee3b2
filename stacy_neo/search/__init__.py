"""Searches. They see the map through `cells.graph.Graph` alone, and never print."""
