"""The records' way in: cleaning, and the watch for a parted line, each of which needs the other's results."""

from itertools import pairwise

import numpy as np

from moortwin.alerts.line_failure import FailureWatch, Suspicions
from moortwin.motion.cleaning.cleaner import Cleaner
from moortwin.motion.cleaning.verdicts import RecordVerdicts
from moortwin.motion.records import Motion, Records


def take_in(
    cleaner: Cleaner, watch: FailureWatch, block: Records, *, is_final: bool
) -> tuple[Motion, RecordVerdicts, list[Suspicions]]:
    """Judge the next records. Those that are out of reach of a parted line alone are passed on for the others."""
    motions, verdicts = [], []
    suspicions: list[Suspicions] = []
    edges = [0, *cleaner.reach.updates(block.pose).tolist(), len(block)]
    for number, (first, end) in enumerate(pairwise(edges)):
        if number:
            cleaner.reach.update(watch.suspected)
        piece = block if len(edges) == 2 else block[first:end]
        motion, judged = cleaner.judge(piece, is_final=is_final and number == len(edges) - 2)
        motions.append(motion)
        verdicts.append(judged)
        suspicions += filter(None, [watch.advance(judged)])
    if len(motions) == 1:
        return motions[0], verdicts[0], suspicions
    whole = Motion(*map(np.concatenate, zip(*(vars(motion).values() for motion in motions), strict=True)))
    return whole, _joined(verdicts), suspicions


def _joined(parts: list[RecordVerdicts]) -> RecordVerdicts:
    """Parts that have no measured tension are given NaN, if any other has some."""
    cells = max(part.tension.shape[1] for part in parts)
    filled = (
        part if part.tension.shape[1] == cells else part._replace(tension=np.full((len(part.time), cells), np.nan))
        for part in parts
    )
    return RecordVerdicts._make(map(np.concatenate, zip(*filled, strict=True)))
