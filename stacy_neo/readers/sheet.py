"""The earlier names of `typed_rows`."""

from stacy_neo.readers.typed_rows import Column, Kind
from stacy_neo.readers.typed_rows import TypedRows as Sheet
from stacy_neo.readers.typed_rows import rows_of_csv as sheet_of_table
from stacy_neo.readers.typed_rows import rows_of_frame as sheet_of_frame

__all__ = ["Column", "Kind", "Sheet", "sheet_of_frame", "sheet_of_table"]
