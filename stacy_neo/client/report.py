"""What an import or an update returns."""

from dataclasses import dataclass

from stacy_neo.model.info import NetworkInfo


@dataclass(frozen=True)
class Report:
    """The network as it now is, and a sentence on each thing that was matched or left out."""

    network: NetworkInfo
    notes: tuple[str, ...]

    def __str__(self) -> str:
        info = self.network
        pois = sum(info.categories.values())
        return "\n".join(
            [
                f"Network {info.name!r}: {info.junctions:,} junctions, {info.roads:,} roads, "
                f"{pois:,} POIs in {len(info.categories):,} categories, time zone {info.timezone}.",
                f"Traffic, in {len(info.slots)} slots: {info.traffic}.",
                *self.notes,
            ]
        )


@dataclass(frozen=True)
class LearningReport(Report):
    """What `Network.learn_traffic` found.

    Attributes:
        trips: How many trips were matched.
        error_before: The median of |predicted - real| / real on held-out trips, before the fit.
        error_after: The same after it.
        changed: False if the fit did not help, so that nothing was stored.
    """

    trips: int
    error_before: float
    error_after: float
    changed: bool
