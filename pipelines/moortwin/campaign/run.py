"""Replaying recorded files through the twins of a site."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from moortwin._util.files import make_folder
from moortwin.campaign import state_folder
from moortwin.campaign.claim import claimed, revoke
from moortwin.campaign.feeding import Campaign, run_campaigns
from moortwin.campaign.parallel import is_worth_sharing, run_shared
from moortwin.campaign.sink import Sink
from moortwin.errors import InputError
from moortwin.lines.dynamics.step_check import check_steps
from moortwin.motion.readers.recording import Recording
from moortwin.site.model import Site
from moortwin.twin.engine import Twin
from moortwin.workers import Workers


@dataclass(frozen=True)
class Replayed:
    """The twins after a replay, where their state is saved, and what the user should be told."""

    twins: list[Twin]
    state_folder: Path
    notes: list[str]


def replay(
    site: Site,
    paths: Sequence[Path | str],
    out: Path | str,
    *,
    floater_id: str | None = None,
    resume: bool = False,
    tension: bool = False,
    threads: int | None = None,
    progress: Callable[[float], None] | None = None,
    sink: Sink | None = None,
    workers: Workers | None = None,
) -> Replayed:
    """Run files and folders of them, in the order of their times, through the twins, and save their state under `out`.

    With `resume` the state there is continued, and records within the time that it covers are passed over.
    Otherwise it is set aside. With `tension`, fairlead tensions are logged, from then on in every resume
    too. `progress` is told the share of the input done. `workers` share the floaters out, unless there is a `sink`.
    """
    folder = Path(out) / state_folder.STATE_FOLDER
    floaters = site.selected(floater_id)
    if resume and not state_folder.has_state(folder):
        raise InputError(f"{folder}: there is no state to resume. Check --out, or leave out --resume to start.")
    twins = {twin.floater.id: twin for twin in (state_folder.load_twins(folder, site, threads) if resume else [])}
    new = [floater.id for floater in floaters if floater.id not in twins]
    twins |= {name: Twin(site, name, threads=threads) for name in new}
    check_steps(site.model_copy(update={"floaters": tuple(floaters)}))
    notes = [f"Floater '{name}' had no saved state, and starts from new chain." for name in new if resume]

    recording = Recording(paths, site, floater_id)
    notes += recording.notes
    make_folder(Path(out))
    revoke(folder)
    earlier = None if resume else state_folder.set_aside(folder)
    progress = progress or (lambda _: None)
    with claimed(folder) as claim:
        if workers and not sink and is_worth_sharing(workers, recording, len(floaters)):
            dropped = run_shared(
                workers, site, recording, twins, claim, floater_id=floater_id, tension=tension, progress=progress
            )
            twins.clear()
            twins = {twin.floater.id: twin for twin in state_folder.load_twins(folder, site, threads)}
        else:
            campaigns = {name: Campaign(twin, claim, tension, sink) for name, twin in twins.items()}
            run_campaigns(campaigns, recording.blocks(), progress)
            dropped = {name: campaign.overlap.dropped for name, campaign in campaigns.items()}
        claim.check()

    if earlier and not state_folder.discard_if_same(earlier, folder):
        notes.append(f"This is a new campaign; --resume continues one. The earlier state is kept in {earlier}.")
    notes += [
        f"Floater '{name}': passed over {count:,} records in the time that its state covered."
        for name, count in dropped.items()
        if count
    ]
    return Replayed(state_folder.in_order(list(twins.values())), folder, notes)
