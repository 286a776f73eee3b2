"""All Cypher, the driver and the cache."""
