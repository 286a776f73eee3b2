"""Work on whole tables of roads: geometry, cutting and joining, and checks."""
