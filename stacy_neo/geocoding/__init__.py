"""Finds addresses, streets and POIs by name."""
