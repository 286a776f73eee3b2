"""Work on whole tables before they are stored: traffic, POIs, cells and bounds."""
