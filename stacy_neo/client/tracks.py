"""Where the pickles of earlier releases look for `MatchedPath`."""

from stacy_neo.model.routes import MatchedPath

__all__ = ["MatchedPath"]
