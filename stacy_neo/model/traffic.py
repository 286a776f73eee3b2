"""Where a network's costs come from."""

from typing import Literal

TrafficKind = Literal["none", "given", "modelled", "measured"]
"""With "none" a reader has made the costs from speed limits, and the import has yet to model them.
"measured" covers costs that are measured or learned only in part."""
