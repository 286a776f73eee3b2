"""Fitting the costs of a network to timed trips."""
