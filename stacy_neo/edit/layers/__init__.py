"""The user's layers: how each kind goes over a map, and comes off again."""
