"""The job of a batch: an answer for each row, in the order of the rows."""

from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Generic, NamedTuple, TypeVar

from stacy_neo.batch.pool import WorkerError
from stacy_neo.batch.rows import Row, Source
from stacy_neo.batch.running import Workers, run_job
from stacy_neo.batch.worker import Networks
from stacy_neo.errors import InputError, StacyError
from stacy_neo.model.routes import BaseAnswer, Remark
from stacy_neo.query.from_keys import Fields, check_defaults, query_of
from stacy_neo.query.planner import Planner

T = TypeVar("T")


class Outcome(NamedTuple):
    """A row with its answer, or else with what is wrong with it."""

    row: Row
    answer: BaseAnswer | None
    error: str | None = None
    directions: bool = False

    @property
    def warnings(self) -> list[str]:
        notes = self.answer.notes if self.answer is not None else ()
        return [note for note in notes if not isinstance(note, Remark)]


class Reply(NamedTuple, Generic[T]):
    line: int
    result: T
    warnings: list[str]
    error: str | None


def fault_of_row(error: Exception) -> str:
    """The words for an error that leaves the other rows alone. Any other is raised again."""
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, StacyError):  # the database is gone, for the other rows too
        raise error
    return f"A fault in stacy-neo: {error!r}"


@dataclass(frozen=True)
class Answering(Generic[T]):
    """The workers parse, answer and render, so that the client has next to nothing to do."""

    network: str | None
    defaults: Fields
    folders: Sequence[Path]
    render: Callable[[Outcome], T]

    def __post_init__(self) -> None:
        check_defaults(self.defaults)

    def run(self, networks: Networks, rows: Sequence[Row]) -> list[Reply[T]]:
        return [self._reply(networks, row) for row in rows]

    def _reply(self, networks: Networks, row: Row) -> Reply[T]:
        try:
            outcome = self._answer(networks, row)
            result = self.render(outcome)
        except Exception as error:
            outcome = Outcome(row, None, fault_of_row(error))
            result = self.render(outcome)
        return Reply(row.line, result, outcome.warnings, outcome.error)

    def _answer(self, networks: Networks, row: Row) -> Outcome:
        fields = row.fields(self.folders)
        if not (network := row.values.get("network", self.network)):
            raise InputError("The row has no network, and there is no --network for all rows.")
        query = query_of(fields, self.defaults)
        planner = Planner(networks.view(str(network).strip()), BaseAnswer)
        return Outcome(row, planner.answer(query), directions=query.directions)


def replies_in_order(
    job: Answering[T], source: Source, total: int, networks: Networks, workers: Workers
) -> Generator[Reply[T], None, None]:
    """They come as the work goes on. Close it to stop the work."""
    due: deque[int] = deque()
    early: dict[int, Reply[T]] = {}

    def rows() -> Iterator[Row]:
        for row in source:
            due.append(row.line)
            yield row

    with closing(run_job(job, rows(), total, networks, workers, streams=True)) as results:
        try:
            for replies in results:
                early.update((reply.line, reply) for reply in replies)
                while due and due[0] in early:
                    yield early.pop(due.popleft())
        except WorkerError as error:
            where = source.locate(due[0])
            raise WorkerError(f"{where}: {error} The results before it are whole.") from error
