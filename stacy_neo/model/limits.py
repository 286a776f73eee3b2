"""The largest input that is accepted. `docs/data.md` states the same."""

MAX_FILE_BYTES = 4 * 1024**3
MAX_JUNCTIONS = 5_000_000
MAX_SLOTS = 672  # a week of quarter hours
MAX_COST_S = 86_400.0
MAX_TURN_ROADS = 1000
MAX_PATH_JUNCTIONS = 50_000  # a drive of 2,000 km on country roads
MAX_VIAS = 10_000
MAX_TRACK_FIXES = 100_000
MAX_TRACK_BYTES = 100_000_000
MAX_STOPS = 4
MAX_NEAREST = 100
MAX_DEPARTURES = 1000
MAX_DWELL_S = 86_400.0
MAX_DETOUR_S = 86_400.0
MAX_SITES = 100_000
MAX_NAME_LENGTH = 100
MAX_NAMES = 20
MAX_CONDITIONS = 20
MAX_FILTER_LENGTH = 500
TIME_LIMIT_S = 30.0
"""How long a query may search, where the caller names no limit."""
CACHE_MB = 256
"""How much of the maps a client keeps in memory, where the caller names no limit."""
CLOSE_BY_M = 120.0
"""A street this near to an end serves it, though a scrap of road may be nearer. A trip's end that
must be moved farther gets a warning."""
OFF_SCRAP_M = 500.0
"""A trip's end with no way from its scrap looks this far for a connected street first."""
