"""Opening hours, and the rules of the road that hold at some times."""
