"""The workflow and the shipped configs: inside an installed package, or beside a checkout's."""

from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
_ROOT = _PACKAGE if (_PACKAGE / "workflow").is_dir() else _PACKAGE.parent
WORKFLOW = _ROOT / "workflow"
EXAMPLE_CONFIG = _ROOT / "config" / "config.yaml"
