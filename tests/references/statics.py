"""An independent line solver: point masses on springs over a smooth bed, at their least energy."""

import math

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

GRAVITY = 9.80665


def relaxed_forces(stretches, run, rise, slope=0.0, clearance=0.0, anchor_z=-5000.0, element=1.0):
    """Horizontal and vertical fairlead force in N, by damped Newton steps on the potential energy."""
    counts = [round(stretch.length / element) for stretch in stretches]
    stiffness = np.repeat([stretch.material.axial_stiffness for stretch in stretches], counts) / element
    wet = _node_weights(stretches, counts, element, lambda m: m.submerged_weight, "point_weight")
    dry = _node_weights(stretches, counts, element, lambda m: m.mass_per_length * GRAVITY, "point_dry_weight")
    normal = np.array([-math.sin(math.radians(slope)), math.cos(math.radians(slope))])
    size = len(wet)
    nodes = np.linspace([run, rise], [0, 0], size)
    difference = sparse.kron(sparse.diags([-1.0, 1.0], [0, 1], (size - 1, size)), sparse.eye(2))

    def evaluate(nodes, spring, bed):
        chords = np.diff(nodes, axis=0)
        lengths = np.hypot(*chords.T)
        tangents, stretch = chords / lengths[:, None], np.maximum(lengths - element, 0)
        tension, sunk = spring * stretch, np.minimum(nodes @ normal + clearance, 0)
        # Buoyancy ends at the water line, blended over a short height to keep the energy smooth.
        above = (nodes[:, 1] + anchor_z) / 0.1
        dryness = 0.5 + 0.5 * np.tanh(above / 2)
        energy = tension @ stretch / 2 + bed * sunk @ sunk / 2 + wet @ nodes[:, 1]
        energy += 0.1 * (dry - wet) @ np.logaddexp(0, above)
        gradient = (difference.T @ (tension[:, None] * tangents).ravel()).reshape(-1, 2)
        gradient += bed * sunk[:, None] * normal
        gradient[:, 1] += wet + (dry - wet) * dryness
        along = tangents[:, :, None] * tangents[:, None, :]
        springs = (spring * (stretch > 0))[:, None, None] * along
        springs += (tension / lengths + 1e-3)[:, None, None] * (np.eye(2) - along) + 1e-3 * np.eye(2)
        supports = (bed * (sunk < 0))[:, None, None] * np.outer(normal, normal)
        supports[:, 1, 1] += (dry - wet) * dryness * (1 - dryness) / 0.1
        return energy, gradient, springs, supports

    for softening in np.logspace(-7, 0, 15):
        spring, bed = stiffness * softening, 1e8 * softening
        for _ in range(300):
            energy, gradient, springs, supports = evaluate(nodes, spring, bed)
            if np.abs(gradient[1:-1]).max() < 0.05:
                break
            hessian = (difference.T @ _blocks(springs) @ difference + _blocks(supports)).tocsc()
            step = np.zeros_like(nodes)
            step[1:-1] = -spsolve(hessian[2:-2, 2:-2], gradient[1:-1].ravel()).reshape(-1, 2)
            while evaluate(nodes + step, spring, bed)[0] > energy + 1e-6:
                step /= 2
            nodes = nodes + step
    assert np.abs(gradient[1:-1]).max() < 0.05, "the reference did not converge"
    return tuple(gradient[0])


def _node_weights(stretches, counts, element, per_length, point):
    halves = np.repeat([per_length(stretch.material) for stretch in stretches], counts) * element / 2
    weights = np.append(halves, 0) + np.append(0, halves)
    weights[np.cumsum(counts)] += [getattr(stretch, point) for stretch in stretches]
    return weights


def _blocks(blocks):
    return sparse.bsr_matrix((blocks, np.arange(len(blocks)), np.arange(len(blocks) + 1)))
