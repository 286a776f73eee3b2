"""Searches. They see the map through `model.graph.Graph` alone, and never print."""
