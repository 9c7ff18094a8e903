"""Reading a Parquet file, a batch of the chosen columns at a time, through pyarrow."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import IO, Any

from vldp_core.errors import InputError
from vldp_core.extras import require_extra
from vldp_core.matching.spelling import as_text
from vldp_core.sheets.columns import Header
from vldp_core.sheets.contents import Block, Contents, Levels
from vldp_core.sheets.frames import arrow_part, levels_of
from vldp_core.sheets.opening import check_unpacked
from vldp_core.text import quoted

MAX_ROWS = 2**28
"""A run of equal values takes next to no bytes, so the size alone bounds nothing."""

_BATCH_ROWS = 2**15


@contextmanager
def open_parquet(name: str, file: IO[bytes], skip_rows: int | None) -> Iterator[Contents]:
    require_extra("sheets", "reading a Parquet file", "pyarrow")
    import pyarrow

    try:
        table = _Parquet(name, file, skip_rows or 0)
        yield Contents(Header(list(map(as_text, table.schema.names))), table.blocks, table.levels)
    except (pyarrow.ArrowException, OSError, UnicodeError, OverflowError) as error:
        raise InputError(
            f"{name} is a damaged Parquet file ({quoted(error, 200)}); write it again"
        ) from None


class _Parquet:
    def __init__(self, name: str, file: IO[bytes], skip: int) -> None:
        from pyarrow import parquet

        self.name, self.file, self.skip = name, file, skip
        described = parquet.ParquetFile(file)
        self.metadata, self.schema = described.metadata, described.schema_arrow

    def levels(self, position: int) -> Levels:
        if not hasattr(self.schema.field(position).type, "ordered"):
            return Levels()
        first = next(self._batches([position]), None)
        return Levels() if first is None else levels_of(first[0])

    def blocks(self, positions: Sequence[int], limit: int | None, _footer: bool) -> Iterator[Block]:
        end = self.metadata.num_rows
        end = end if limit is None else min(end, self.skip + limit)
        if end > MAX_ROWS:
            raise InputError(f"{self.name} has over {MAX_ROWS:,} rows; take fewer with --limit")
        done = 0
        for columns in self._batches(positions):
            taken = range(max(done, self.skip), min(done + len(columns[0]), end))
            if taken:
                parts = [column.slice(taken.start - done, len(taken)) for column in columns]
                yield Block(range(taken.start + 1, taken.stop + 1), list(map(arrow_part, parts)))
            done += len(columns[0])
            if done >= end:
                return

    def _batches(self, positions: Sequence[int]) -> Iterator[list[Any]]:
        from pyarrow import parquet

        names = [self.schema.names[position] for position in positions]
        if any(self.schema.names.count(name) > 1 for name in names):
            raise InputError(f"{self.name} has several columns of one name; rename them")
        leaves = [self.metadata.schema.column(i).path for i in range(self.metadata.num_columns)]
        chosen = [i for i, leaf in enumerate(leaves) if {leaf, leaf.split(".")[0]} & set(names)]
        groups = map(self.metadata.row_group, range(self.metadata.num_row_groups))
        size = sum(group.column(i).total_uncompressed_size for group in groups for i in chosen)
        check_unpacked(f"what is chosen of {self.name}", size, "split the file")
        # Read as a dictionary, a long text that many rows share is held once.
        reader = parquet.ParquetFile(
            self.file,
            metadata=self.metadata,
            read_dictionary=[leaves[i] for i in chosen],
            buffer_size=2**18,
            pre_buffer=False,
        )
        for group in range(self.metadata.num_row_groups):
            for batch in reader.iter_batches(_BATCH_ROWS, [group], sorted(set(names)), False):
                yield [batch.column(name) for name in names]
