"""The choices that the command line and the client both offer. The first is the default."""

SKYLINES = ("linear", "pareto")
ALGORITHMS = ("stacy", "paper", "baseline", "naive")
RANKINGS = ("detour", "extra")
USUAL_K = 5
"""How many places `nearest` gives."""
