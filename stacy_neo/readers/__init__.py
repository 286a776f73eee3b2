"""Readers of users' files. A query imports none of them, unless it is given a file."""
