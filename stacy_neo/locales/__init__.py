"""Where in the world a place is: its time zone, country, region and holidays."""
