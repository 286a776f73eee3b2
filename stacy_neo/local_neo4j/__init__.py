"""A local Neo4j Community server for those who have none."""
