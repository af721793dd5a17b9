"""Importing Capytaine, which is optional."""

import logging
from typing import Any

from moortwin.errors import MissingExtraError


def import_capytaine(job: str) -> Any:
    """`job` names what needs it. Left alone, it would take over the logging of a program that has set none."""
    logging.root.addHandler(placeholder := logging.NullHandler())
    try:
        import capytaine
    except ImportError:
        raise MissingExtraError(job, "hydro") from None
    finally:
        logging.root.removeHandler(placeholder)
    logging.getLogger("capytaine").setLevel(logging.ERROR)  # The studies make their own checks of the mesh.
    return capytaine
