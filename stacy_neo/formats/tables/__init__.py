"""A network as a folder of CSV files, or as DataFrames."""
