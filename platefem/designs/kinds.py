"""The kinds of design."""

from pathlib import Path

# A design of kind `name` is the class listed here, in designs/name/design.py.
KINDS = {
    "plate": "Plate",
    "glazing": "Glazing",
    "collector": "Collector",
    "absorber": "Absorber",
    "evacuated": "Evacuated",
    "channel": "Channel",
    "mesh": "Mesh",
    "rig": "Rig",
    "forming": "Forming",
}


def starter(kind: str) -> Path:
    """The commented case that `platefem new` prints."""
    return Path(__file__).with_name(kind) / "starter.toml"
