"""A query, from its options to its answer."""
