"""Turns the kernel's Python into machine code, once for each machine, and loads that."""
