"""Time, roads, routes and skylines: the words that every other part shares."""
