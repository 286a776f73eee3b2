"""Points, times, names and categories as people type them."""
