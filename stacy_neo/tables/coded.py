"""A column that holds each distinct value once, and a byte or two for each row.

Unlike a pandas Categorical it stands in for the plain column: its cells and nulls read the same, it
takes any new value, and it stays coded when tables are stacked.
"""

import operator
from collections.abc import Callable, Sequence
from typing import Any, Self

import numpy as np
import numpy.typing as npt
import pandas as pd
from pandas.api.extensions import ExtensionDtype, no_default

from stacy_neo.tables.packed import Integers, Packed, as_array, as_series, narrowed

_OF_ONE_TYPE = ("string", "boolean", "integer", "empty")


class CodedDtype(ExtensionDtype):
    name = "coded"
    type = object

    @classmethod
    def construct_array_type(cls) -> Any:
        return Coded

    def _get_common_dtype(self, dtypes: Any) -> Self:
        return self


def _on_plain(operation: Callable[[Any, Any], Any]) -> Callable[["Coded", Any], Any]:
    def method(self: "Coded", other: Any) -> Any:
        if isinstance(other, pd.Series | pd.DataFrame | pd.Index):
            return NotImplemented
        other = other.plain() if isinstance(other, Coded) else other
        return as_array(operation(as_series(self.plain()), other))

    return method


class Coded(Packed):
    """Row r holds `distinct.iloc[codes[r]]`. A null is one of the distinct values."""

    dtype = CodedDtype()

    def __init__(self, codes: Integers, distinct: "pd.Series[Any]") -> None:
        self.codes, self.distinct = codes, distinct

    @classmethod
    def of(cls, cells: Any) -> "Coded":
        """From a column in any form."""
        column = as_series(cells)
        if isinstance(column.array, Coded):
            return column.array
        if column.dtype == np.float64:
            codes = pd.factorize(column.to_numpy().view(np.int64))[0]
        elif column.dtype.kind in "ib" or pd.api.types.infer_dtype(column) in _OF_ONE_TYPE:
            codes = pd.factorize(column, use_na_sentinel=False)[0]
        else:  # 1, 1.0 and True would count as one value, and a list cannot be hashed
            codes = np.where(column.isna(), -1, np.arange(len(column)))
            codes = pd.factorize(codes)[0]
        rows = np.zeros(codes.max(initial=-1) + 1, dtype=np.intp)
        rows[codes] = np.arange(len(codes))
        return cls(narrowed(codes), column.iloc[rows].reset_index(drop=True))

    def trimmed(self) -> Self:
        """Without the values that no row has."""
        used = np.zeros(len(self.distinct), dtype=np.bool_)
        used[self.codes] = True
        if used.all():
            return self
        codes = narrowed(used.cumsum() - 1)[self.codes]
        return type(self)(codes, self.distinct[used].reset_index(drop=True))

    def plain(self) -> Any:
        return as_array(self.distinct).take(self.codes)

    def isna(self) -> npt.NDArray[np.bool_]:
        return np.asarray(self.distinct.isna().to_numpy()[self.codes])

    def isin(self, values: Any) -> npt.NDArray[np.bool_]:
        return np.asarray(self.distinct.isin(values).to_numpy(np.bool_)[self.codes])

    def astype(self, dtype: Any, copy: bool = True) -> Any:
        if isinstance(dtype, CodedDtype):
            return self.copy()
        return as_array(as_series(self.plain()).astype(dtype)).copy()

    def to_numpy(self, dtype: Any = None, copy: bool = False, na_value: Any = no_default) -> Any:
        return as_series(self.plain()).to_numpy(dtype, copy=True, na_value=na_value)

    def __len__(self) -> int:
        return len(self.codes)

    __eq__, __ne__ = _on_plain(operator.eq), _on_plain(operator.ne)
    __lt__, __le__ = _on_plain(operator.lt), _on_plain(operator.le)
    __gt__, __ge__ = _on_plain(operator.gt), _on_plain(operator.ge)

    @property
    def nbytes(self) -> int:
        return self.codes.nbytes + self.distinct.nbytes

    def _reduce(self, name: str, *, keepdims: bool = False, **options: Any) -> Any:
        result = getattr(as_series(self.plain()), name)(**options)
        return np.array([result]) if keepdims else result

    def _select(self, rows: Any) -> Self:
        return type(self)(self.codes[rows], self.distinct)

    def _with_one_more(self, cell: Any) -> Self:
        distinct = self.distinct.reindex(range(len(self.distinct) + 1))
        if not pd.isna(cell):
            distinct.iloc[-1] = cell
        return type(self)(narrowed(np.append(self.codes, len(self.distinct))), distinct)

    @classmethod
    def _from_sequence(cls, scalars: Any, *, dtype: Any = None, copy: bool = False) -> "Coded":
        return cls.of(scalars).copy()

    @classmethod
    def _from_factorized(cls, values: Any, original: "Coded") -> "Coded":
        return cls.of(pd.Series(values, dtype=original.distinct.dtype))

    @classmethod
    def _concat_same_type(cls, to_concat: Sequence["Coded"]) -> "Coded":
        # A part with nothing but nulls has no say in the type.
        known = [each.distinct.dropna() for each in to_concat]
        typed = [each for each in known if len(each)] or [to_concat[0].distinct.iloc[:0]]
        merged = cls.of(pd.concat(typed, ignore_index=True))
        if not all(each.distinct.notna().all() for each in to_concat):
            merged = merged._with_null_of([each.distinct for each in to_concat])
        parts, first = [], 0
        for each in to_concat:
            there = each.distinct.notna().to_numpy()
            places = np.where(there, first + there.cumsum() - 1, -1)
            parts.append(merged.codes[places][each.codes])
            first += int(there.sum())
        return cls(np.concatenate(parts), merged.distinct)

    def _with_null_of(self, others: Sequence["pd.Series[Any]"]) -> Self:
        """With a last row that is null. Among objects, None stays None."""
        longer = self._with_one_more(None)
        nulls = (null for each in others for null in each[each.isna()])
        if longer.distinct.dtype == object and any(null is None for null in nulls):
            longer.distinct.iloc[-1] = None
        return longer
