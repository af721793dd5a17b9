"""Files and folders as one record, in the order of their times."""

from collections.abc import Container, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path

from moortwin.motion.overview import likely_mistakes
from moortwin.motion.readers import Block, MotionFile, in_time_order, open_all, reading_warnings
from moortwin.motion.readers.convert import Converter
from moortwin.motion.readers.source import Chunk
from moortwin.site.model import Site


class Recording:
    """Opens every file at once, so that a fault in any header shows before work begins."""

    def __init__(self, paths: Sequence[Path | str], site: Site, floater_id: str | None) -> None:
        self._site = site
        self._floater_id = floater_id
        opened, notes = open_all(paths, site, floater_id)
        if len(opened) == 1:  # Of many files, the first chunks would fill the memory.
            opened = [_with_first_chunk_kept(opened[0])]
        ordered = in_time_order(opened, site, floater_id)
        self.start = ordered[0][0]
        self.sources = [source for _, source in ordered]
        notes += [note for source in self.sources for note in reading_warnings(source, site.selected(floater_id))]
        converter = Converter(self.sources[0], site, floater_id)
        first = converter.records(next(self.sources[0].chunks()))
        notes += converter.stamps.warnings
        for name, records in first.items():
            notes += likely_mistakes(site, site.floater(name), records)
        self.notes = list(dict.fromkeys(notes))
        """What the user should be told of the files, and of the first records."""

    def blocks(self) -> Iterator[Block]:
        """All records, with the share of all files that has been read."""
        return blocks_of(self.sources, self._site, self._floater_id)


def _with_first_chunk_kept(source: MotionFile) -> MotionFile:
    """The same file, whose first chunk is decoded once although its start and its units are looked at first."""
    under_way = [source.chunks()]
    first = list(islice(under_way[0], 1))

    def chunks() -> Iterator[Chunk]:
        yield from first
        yield from under_way.pop() if under_way else islice(source.chunks(), 1, None)

    return replace(source, chunks=chunks)


def blocks_of(
    sources: Sequence[MotionFile], site: Site, floater_id: str | None, only: Container[str] | None = None
) -> Iterator[Block]:
    """The records of files in the order given, for all floaters or `only` some."""
    sizes = [source.path.stat().st_size for source in sources]
    done = 0
    total = sum(sizes)
    for source, size in zip(sources, sizes, strict=True):
        converter = Converter(source, site, floater_id)
        for chunk in source.chunks():
            yield Block(converter.records(chunk, only), (done + chunk.progress * size) / total)
        done += size
