"""Sharing a replay of many floaters out among workers. Each share reads its own files, and saves its own state."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from moortwin.campaign import state_folder
from moortwin.campaign.claim import Claim
from moortwin.campaign.feeding import Campaign, run_campaigns
from moortwin.errors import InputError
from moortwin.motion.readers import open_motion
from moortwin.motion.readers.convert import Converter
from moortwin.motion.readers.recording import Recording, blocks_of
from moortwin.site.model import Site
from moortwin.twin.engine import Twin
from moortwin.workers import Workers

_WORTH_PROCESSES_BYTES = 100e6
"""Of input. Less is replayed by this process's threads before others would have started."""
_MOST_IN_A_SHARE = 50


class _ReplayJob(NamedTuple):
    site: Site
    floater_id: str | None
    claim: Claim
    tension: bool
    threads: int


class _Share(NamedTuple):
    paths: list[Path]
    states: dict[str, bytes]
    """As at the start. A share whose worker dies starts again from these, and so ends the same."""


def is_worth_sharing(workers: Workers, recording: Recording, floaters: int) -> bool:
    """Whether to use the workers rather than this process."""
    size = sum(source.path.stat().st_size for source in recording.sources)
    return workers.is_remote or (floaters > 1 and workers.slots > 1 and size > _WORTH_PROCESSES_BYTES)


def run_shared(
    workers: Workers,
    site: Site,
    recording: Recording,
    twins: dict[str, Twin],
    claim: Claim,
    *,
    floater_id: str | None,
    tension: bool,
    progress: Callable[[float], None],
) -> dict[str, int]:
    """Leave each floater's new state in the folder. Returns how many of its records were passed over."""
    paths = [source.path.resolve() for source in recording.sources]
    job = _ReplayJob(site, floater_id, claim, tension, 1)
    for twin in twins.values():
        Campaign(twin, claim, tension, None).save()
    held = [set(twins)] * len(paths)
    if len(paths) > 1 and len(twins) > 1:
        held = workers.spread(partial(_floaters_in, job), paths, lambda _: None)
    shares = []
    for group in _groups(list(twins), held, workers.slots):
        own = [path for path, names in zip(paths, held, strict=True) if names & set(group)]
        shares.append(_Share(own, {name: twins[name].to_bytes() for name in group}))
    threads = 1 if workers.is_remote else max(workers.slots // max(len(shares), 1), 1)
    dropped = workers.spread(partial(_replay, job._replace(threads=threads)), shares, progress)
    return {name: count for counts in dropped for name, count in counts.items()}


def _groups(names: list[str], held: Sequence[set[str]], slots: int) -> list[list[str]]:
    """Floaters that lie in the same files go together, in as few groups as keep all workers busy."""
    together: dict[tuple[bool, ...], list[str]] = {}
    for name in names:
        together.setdefault(tuple(name in found for found in held), []).append(name)
    groups = []
    for members in (members for files, members in together.items() if any(files)):
        count = max(-(-slots * len(members) // len(names)), -(-len(members) // _MOST_IN_A_SHARE))
        groups += [members[first::count] for first in range(min(count, len(members)))]
    return groups


def _check_shared(*paths: Path) -> None:
    for path in paths:
        if not path.exists():
            raise InputError(
                f"{path}: a worker cannot see this. Keep input and output where all workers share the path."
            )


def _floaters_in(job: _ReplayJob, path: Path) -> set[str]:
    """A file with a fault may hold any, and is left for the replay to stop at."""
    _check_shared(path)
    source = open_motion(path, job.site, job.floater_id)
    try:
        converter = Converter(source, job.site, job.floater_id)
        return {name for chunk in source.chunks() for name in converter.floaters_in(chunk)}
    except InputError:
        return {floater.id for floater in job.site.selected(job.floater_id)}


def _replay(job: _ReplayJob, share: _Share) -> dict[str, int]:
    _check_shared(*share.paths, *(state_folder.floater_path(job.claim.folder, name) for name in share.states))
    campaigns = {
        name: Campaign(Twin.from_bytes(state, job.site, threads=job.threads), job.claim, job.tension, None)
        for name, state in share.states.items()
    }
    sources = [open_motion(path, job.site, job.floater_id) for path in share.paths]
    run_campaigns(campaigns, blocks_of(sources, job.site, job.floater_id, campaigns), lambda _: None)
    return {name: campaign.overlap.dropped for name, campaign in campaigns.items()}
