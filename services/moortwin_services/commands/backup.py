"""`moortwin backup`: every floater's newest valid checkpoint, out of Kafka."""

from contextlib import closing
from pathlib import Path

from moortwin._util.files import write_file
from moortwin.campaign import state_folder
from moortwin.errors import InputError
from moortwin.state import file_format
from moortwin_services.broker.archive import Archive
from moortwin_services.broker.clients import Broker
from moortwin_services.broker.reader import Reader
from moortwin_services.commands.logs import start_log
from moortwin_services.live.progress import Position
from moortwin_services.live.recovery import archived_states, newest_bookmark
from moortwin_services.settings import load_live_site
from moortwin_services.terminal import note


def backup(site_path: Path, out: Path) -> None:
    """Fill a state folder."""
    start_log()
    site = load_live_site(site_path)
    if state_folder.has_state(out):
        raise InputError(f"{out}: this folder has saved state already, which may be newer. Choose an empty one.")
    with closing(Broker(site.kafka)) as broker, closing(Reader(broker)) as reader:
        archive = Archive(broker, reader)
        archive.refresh()
        for floater in site.floaters:
            for source, data in archived_states(archive, floater.id):
                if data:
                    path = state_folder.floater_path(out, floater.id)
                    write_file(path, _self_contained(archive, floater.id, data, source))
                    break
                note(f"The {source} is damaged.")
            else:
                note(f"Floater '{floater.id}' has no valid checkpoint in Kafka.")
    if not (copied := len(state_folder.state_files(out))):
        raise InputError(f"The topic '{site.kafka.checkpoints}' has no state for this site. Check [kafka].")
    print(f"Copied the state of {copied} of {len(site.floaters)} floaters to {out}.")


def _self_contained(archive: Archive, floater_id: str, data: bytes, source: str) -> bytes:
    """Only the bookmark knows how far a quiet floater's partition has been read, and it is not in a backup."""
    saved = file_format.decode(data, source)
    position = Position.model_validate(saved.position) if saved.position else None
    if not (position and (bookmark := newest_bookmark(archive, position.topic_id, position.partition))):
        return data
    position.offset = bookmark.start_of(floater_id, position)
    return file_format.encode(saved.site, saved.state, position.model_dump())
