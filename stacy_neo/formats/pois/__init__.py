"""The kinds of file in which map apps, GIS tools and spreadsheets save lists of places."""
