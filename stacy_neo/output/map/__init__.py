"""The map page: one HTML file that needs no network. The service's page builds on it."""
