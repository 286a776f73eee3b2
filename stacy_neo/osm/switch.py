"""Whether private roads and gates are kept. Queries cannot tell them from public ones yet."""

KEEP_PRIVATE = False
