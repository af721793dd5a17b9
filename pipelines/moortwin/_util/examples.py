"""The example files that ship with the package."""

from pathlib import Path


def example_path(name: str) -> Path:
    """Where an example is: inside an installed wheel, or in a checkout's `config` folder."""
    package = Path(__file__).parents[1]
    installed = package / "config"
    return (installed if installed.is_dir() else package.parents[1] / "config") / name
