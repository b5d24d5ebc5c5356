"""Where the resources, the samples and the manual are, in a wheel or in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_ROOT = _PACKAGE if (_PACKAGE / "resources").is_dir() else _PACKAGE.parent.parent

RESOURCES = _ROOT / "resources"
SAMPLES = _ROOT / "sample_layouts"
README = _ROOT / "README.md"
DOCS = _ROOT / "docs"


def samples() -> list[Path]:
    """The paths of the sample projects that come with Pointwork."""
    return sorted(SAMPLES.glob("*.json"))
