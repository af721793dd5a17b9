"""Reading a table of measurements, by their places."""

from pathlib import Path

from moortwin.motion.readers.inspections import read_inspections
from moortwin.site.inspection import Measurement


def read_measurements(path: Path) -> dict[str, Measurement]:
    """The rows under the headings, by their places in the file. `read_inspections` also says what was not used."""
    measurements = read_inspections(path).measurements
    return {str(one.source): one.model_copy(update={"source": None}) for one in measurements}
