"""Many queries at once: their file, the worker processes and the lines of results."""
