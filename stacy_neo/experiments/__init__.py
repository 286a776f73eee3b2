"""Section 5.2 of the paper, on any stored network: `stacy experiment`."""
