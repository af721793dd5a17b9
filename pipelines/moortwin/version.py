"""The release number, apart from the package's front door so that every layer may import it."""

__version__ = "0.1.0"
