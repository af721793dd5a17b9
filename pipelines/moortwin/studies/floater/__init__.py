"""The floater study: a rigid hull of cylinders on the twin's own lines, in waves, current and wind.

After Ishihara et al. (2013, 2015). Poses are those of the hull's origin, in m and rad, as in `lines.restoring`.
"""
