"""Finding the newest valid checkpoint, in the state folder or in Kafka."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from moortwin._util.files import read_bytes
from moortwin.errors import InputError
from moortwin.site.model import Site
from moortwin.state import file_format
from moortwin.twin.engine import Twin
from moortwin_services.broker.archive import Archive
from moortwin_services.live.progress import BOOKMARKS, Bookmark, Position, bookmark_name, floater_name
from moortwin_services.live.state_folder import StateFolder


@dataclass
class Found:
    """A floater's best state, if it has any, and the newer copies that proved damaged."""

    twin: Twin | None = None
    position: Position | None = None
    """None also for the state of a replay."""
    source: str = ""
    is_in_both: bool = False
    """Whether Kafka and the folder both have it."""
    damaged: list[str] = field(default_factory=list)


def progress_of(twin: Twin) -> int:
    """Orders a floater's checkpoints. Unlike an offset, it means the same on any topic and in a replay."""
    return twin.cleaner.counts().read


def archived_states(archive: Archive, floater_id: str, at_least: int = 0) -> Iterator[tuple[str, bytes | None]]:
    """A floater's checkpoints in Kafka, the newest first: a name, and the bytes unless they are damaged."""
    name = floater_name(floater_id)
    for generation in archive.generations(name):
        if generation.progress >= at_least:
            yield f"checkpoint {generation.slot} of floater '{floater_id}' in Kafka", archive.load(name, generation)


def newest_bookmark(archive: Archive, topic_id: str, partition: int) -> Bookmark | None:
    """A partition's newest valid bookmark. An older one costs only the time to read more again."""
    return _bookmark(archive, bookmark_name(topic_id, partition))


def bookmarks_before(archive: Archive, topic_id: str) -> list[Bookmark]:
    """Those of the topic that the group read before it moved to this one, if there was one."""
    earlier = [name for name in archive.names(BOOKMARKS) if not name.startswith(f"{BOOKMARKS}{topic_id}/")]
    of_latest = [name for name in earlier if name.rpartition("/")[0] == earlier[0].rpartition("/")[0]]
    return [bookmark for name in of_latest if (bookmark := _bookmark(archive, name))]


def _bookmark(archive: Archive, name: str) -> Bookmark | None:
    loaded = (archive.load(name, generation) for generation in archive.generations(name))
    return next((Bookmark.model_validate_json(data) for data in loaded if data), None)


class Recovery:
    """Opens the checkpoints of one worker."""

    def __init__(self, site: Site, archive: Archive, folder: StateFolder) -> None:
        self._site = site
        self._archive = archive
        self._folder = folder

    def archive_folder(self) -> None:
        """Give Kafka what only the folder has, such as a backup or a replay's state, before any floater sends."""
        self._archive.refresh()
        for floater in self._site.floaters:
            name = floater_name(floater.id)
            found = Found()
            for path in self._folder.copies(floater.id)[:1]:
                if not self._archive.has(name, data := read_bytes(path)):
                    self._open(found, floater.id, data, str(path))
                saved = [generation.progress for generation in self._archive.generations(name)]
                if found.twin and progress_of(found.twin) > max(saved, default=-1):
                    self._archive.save(name, data, progress_of(found.twin))

    def find(self, floater_id: str) -> Found:
        """The state that has read the most records. It is then also the newest in the folder.

        State that is valid but made for other settings raises `InputError`: an older one would be no better.
        """
        found = Found()
        data = None
        self._folder.tidy(floater_id)
        for path in self._folder.copies(floater_id):
            if self._open(found, floater_id, data := read_bytes(path), str(path)):
                break
            self._folder.set_aside(path)
        # Of two that have read as much, Kafka's is the better: the other may be a replay's, with no position.
        at_least = progress_of(found.twin) if found.twin else 0
        for source, archived in archived_states(self._archive, floater_id, at_least):
            if (found.twin and archived == data) or self._open(found, floater_id, archived or b"", source):
                found.is_in_both = True
                data = archived
                break
        if data and found.twin and not self._folder.holds(floater_id, data):
            try:
                self._folder.save(floater_id, data)
            except (OSError, InputError):  # The next checkpoint will try again, and report it.
                found.is_in_both = False
        return found

    def _open(self, found: Found, floater_id: str, data: bytes, source: str) -> bool:
        try:
            saved = file_format.decode(data, source)
        except file_format.DamagedStateError:
            found.damaged.append(source)
            return False
        twin = Twin.from_saved(saved, self._site, source=source, threads=1)
        if twin.floater.id != floater_id:
            raise InputError(f"{source}: this is the state of floater '{twin.floater.id}'. Give it back its own name.")
        found.twin = twin
        found.source = source
        found.position = Position.model_validate(saved.position) if saved.position else None
        return True
