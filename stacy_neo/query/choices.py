"""The choices that the command line and the client both offer. The first is the default."""

SKYLINES = ("linear", "pareto")
ALGORITHMS = ("stacy", "paper", "baseline", "naive")
RANKINGS = ("detour", "extra")
USUAL_K = 5
"""How many places `nearest` gives."""
SOLVER_TIME_S = 60.0
"""How long the choice of a catchment's sites may take, where the caller names no limit."""
