"""Finding the newest sound checkpoint, in the state folder or in Kafka."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from moortwin.errors import InputError
from moortwin.files import open_input
from moortwin.site.model import Site
from moortwin.twin import checkpoint
from moortwin.twin.engine import Twin
from moortwin_services.broker.archive import Archive
from moortwin_services.live.progress import Bookmark, Position, bookmark_name, floater_name
from moortwin_services.live.state_folder import StateFolder


@dataclass
class Found:
    """A floater's best state, if it has any, and the newer copies that proved damaged."""

    twin: Twin | None = None
    position: Position | None = None
    """None also for the state of a replay."""
    source: str = ""
    is_archived: bool = False
    """Whether Kafka has it too."""
    damaged: list[str] = field(default_factory=list)


def progress_of(twin: Twin) -> int:
    """Orders a floater's checkpoints. Unlike an offset, it means the same on any topic and in a replay."""
    return twin.admission.account().read


def archived_states(archive: Archive, floater_id: str, at_least: int = 0) -> Iterator[tuple[str, bytes | None]]:
    """A floater's checkpoints in Kafka, the newest first: a name, and the bytes unless they are damaged."""
    name = floater_name(floater_id)
    for generation in archive.generations(name):
        if generation.progress >= at_least:
            yield f"checkpoint {generation.slot} of floater '{floater_id}' in Kafka", archive.load(name, generation)


class Recovery:
    """Opens the checkpoints of one worker."""

    def __init__(self, site: Site, archive: Archive, folder: StateFolder) -> None:
        self._site, self._archive, self._folder = site, archive, folder

    def bookmark(self, topic_id: str, partition: int) -> Bookmark | None:
        """A partition's newest sound bookmark. An older one costs only the time to read more again."""
        name = bookmark_name(topic_id, partition)
        loaded = (self._archive.load(name, generation) for generation in self._archive.generations(name))
        return next((Bookmark.model_validate_json(data) for data in loaded if data), None)

    def find(self, floater_id: str) -> Found:
        """The state that has read the most records. It is then also the newest in the folder.

        State that is sound but made for other settings raises `InputError`: an older one would be no better.
        """
        found, data = Found(), None
        self._folder.tidy(floater_id)
        for path in self._folder.copies(floater_id):
            with open_input(path) as file:
                data = file.read()
            if self._open(found, floater_id, data, str(path)):
                break
            self._folder.set_aside(path)
        # Of two that have read as much, Kafka's is the better: the other may be a replay's, with no position.
        for source, archived in archived_states(
            self._archive, floater_id, progress_of(found.twin) if found.twin else 0
        ):
            if found.twin and archived == data:
                found.is_archived = True
                break
            if self._open(found, floater_id, archived or b"", source):
                found.is_archived, data = True, archived
                break
        if data and found.twin and not self._folder.holds(floater_id, data):
            self._folder.save(floater_id, data)
        return found

    def _open(self, found: Found, floater_id: str, data: bytes, source: str) -> bool:
        try:
            saved = checkpoint.decode(data, source)
        except checkpoint.DamagedStateError:
            found.damaged.append(source)
            return False
        twin = Twin.from_saved(saved, self._site, source=source, threads=1)
        if twin.floater.id != floater_id:
            raise InputError(f"{source}: this is the state of floater '{twin.floater.id}'. Give it back its own name.")
        found.twin, found.source = twin, source
        found.position = Position.model_validate(saved.position) if saved.position else None
        return True
