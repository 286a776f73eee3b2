"""Reads networks from Neo4j, lazily or whole."""
