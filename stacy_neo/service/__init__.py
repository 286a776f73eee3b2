"""`stacy serve`: the page and the HTTP API. One process speaks HTTP, and workers search."""
