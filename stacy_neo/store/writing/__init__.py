"""Writes networks to Neo4j, in place or as a new revision."""
