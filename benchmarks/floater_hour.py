"""An hour of the example floater's storm on dynamic lines, beside MoorDyn's lines alone on the same motion.

Ours is the whole run: the equilibrium, the sea, the hull, the lines and the statistics. MoorDyn gets OC4's own 20
segments, at the longest step that is stable, and only its stepping is timed. Both use one thread.
"""

import statistics
import tempfile
from pathlib import Path
from time import perf_counter, process_time

import moordyn
import numpy as np
from scipy.interpolate import CubicSpline

from moortwin._util.examples import example_path
from moortwin.motion.frames import positions, rotations
from moortwin.site.model import Site
from moortwin.studies.floater.analysis.irregular import weather_storm
from moortwin.studies.floater.inputs.sites import site_of
from moortwin.studies.floater.physics.assembly import assemble
from moortwin.studies.floater.physics.simulation import FloaterRecord
from moortwin.studies.run import load_study
from references.dynamics import quietly

TARGET_S, RUNS, SEGMENTS = 30.0, 5, 20
STEPS_IN_ROW = (6, 7, 8, 10, 14, 20)


def moordyn_input(site: Site, fairleads: np.ndarray, step_s: float) -> str:
    chain, lines = site.line_type("chain"), site.floater().lines
    body = chain.volume_diameter, chain.mass_per_length, chain.axial_stiffness, -site.model.damping, 0
    fluid = chain.drag_normal, chain.added_mass_normal, chain.drag_axial, chain.added_mass_axial
    points = [("Fixed", *line.anchor) for line in lines] + [("Vessel", *place) for place in fairleads]
    rows = [
        *("--- MoorDyn ---", "OC4", "--- LINE TYPES ---", "Name Diam Mass EA BA EI Cd Ca CdAx CaAx", "(-)"),
        " ".join(map(str, ["chain", *body, *fluid])),
        *("--- POINT PROPERTIES ---", "ID Type X Y Z M V CdA Ca", "(-)"),
        *(" ".join(map(str, [number, *point, 0, 0, 0, 0])) for number, point in enumerate(points, 1)),
        *("--- LINES ---", "ID Type A B Length Segments Outputs", "(-)"),
        *(f"{at} chain {at} {at + len(lines)} {line.length} {SEGMENTS} -" for at, line in enumerate(lines, 1)),
        *("--- OPTIONS ---", f"{step_s * 1.000001} dtM", f"{site.site.water_depth} WtrDpth", "3e6 kBot", "3e5 cBot"),
        *("60 TmaxIC", "1 disableOutput", "1 disableOutTime", "--- end ---"),
    ]
    return "\n".join(rows) + "\n"


def peer(site: Site, record: FloaterRecord, steps: int) -> tuple[np.ndarray, float]:
    """The fairleads' tensions at each row but the first, and the CPU seconds taken. It is called at every step."""
    pose, step_s = np.ascontiguousarray(record.pose), record.row_s / steps
    turns = rotations(pose)
    places = np.hstack([positions(pose, turns, (0, 0, 0), line.fairlead) for line in site.floater().lines])
    path = CubicSpline(record.time, places)(np.arange((len(pose) - 1) * steps + 1) * step_s)
    speeds, tensions, took = np.diff(path, axis=0) / step_s, [], 0.0
    with tempfile.TemporaryDirectory() as folder, quietly():
        Path(folder, "lines.txt").write_text(moordyn_input(site, places[0].reshape(-1, 3), step_s))
        system = moordyn.Create(str(Path(folder, "lines.txt")))
        moordyn.SetVerbosity(system, moordyn.LEVEL_ERR)
        moordyn.Init(system, places[0].tolist(), [0.0] * places.shape[1])
        try:
            for first in range(0, len(speeds), steps):
                moves = zip(path[first : first + steps].tolist(), speeds[first : first + steps].tolist(), strict=True)
                started = process_time()
                for step, move in enumerate(moves, first):
                    force = moordyn.Step(system, *move, step * step_s, step_s)
                took += process_time() - started
                tensions.append(np.linalg.norm(np.reshape(force, (-1, 3)), axis=1))
                if not tensions[-1].max() < 10 * record.tension[0].max():
                    raise RuntimeError("It blew up.")
        finally:
            moordyn.Close(system)
    return np.array(tensions), took


def main() -> None:
    study = load_study(example_path("studies/floater.toml"))
    # MoorDyn would need a file of its own for a current.
    floater, sea = assemble(study), study.irregular[-1].model_copy(update={"duration": 3600.0, "current": 0.0})
    _, record = weather_storm(floater, sea, 1)
    clock, processor = [], []
    for _ in range(RUNS):
        started = perf_counter(), process_time()
        weather_storm(floater, sea, 1)
        clock.append(perf_counter() - started[0])
        processor.append(process_time() - started[1])
    seconds, ours = statistics.median(clock), statistics.median(processor)
    print(f"An hour of OC4: {seconds:.2f} s ({ours:.2f} s of CPU), against a target of {TARGET_S:g} s", flush=True)
    for steps in STEPS_IN_ROW:
        try:
            tensions, theirs = peer(site_of(study, sea), record, steps)
        except RuntimeError:
            continue
        step_ms = round(1e3 * record.row_s / steps, 1)
        print(f"MoorDyn's lines alone, in steps of {step_ms} ms: {theirs:.1f} s of CPU, {theirs / ours:.0f} times ours")
        for name, measure in (("highest tension", np.max), ("standard deviation", np.std)):
            ratios = measure(record.tension[1:], axis=0) / measure(tensions, axis=0)
            print(f"Each line's {name}, over MoorDyn's: {' '.join(f'{ratio:.3f}' for ratio in ratios)}")
        return
    raise SystemExit("MoorDyn is stable at none of the steps.")


if __name__ == "__main__":
    main()
