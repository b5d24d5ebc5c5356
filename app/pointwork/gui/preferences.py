"""What the window remembers between runs. A damaged value counts as absent."""

import os
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QByteArray, QSettings, QStandardPaths

_MOST_RECENT = 8


def default_folder() -> Path:
    return Path(
        QStandardPaths.writableLocation(QStandardPaths.StandardLocation.AppLocalDataLocation)
    )


class Preferences:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._settings = QSettings(str(folder / "settings.ini"), QSettings.Format.IniFormat)

    def choice(self, key: str, choices: Sequence[str]) -> str:
        """The first of `choices` is the default."""
        value = str(self._settings.value(key))
        return value if value in choices else choices[0]

    def blob(self, key: str) -> QByteArray:
        value = self._settings.value(key)
        return value if isinstance(value, QByteArray) else QByteArray()

    def store(self, key: str, value: object) -> None:
        self._settings.setValue(key, value)
        self._settings.sync()

    def recent(self) -> list[Path]:
        names = str(self._settings.value("recent", "")).splitlines()
        return [Path(name) for name in names if os.path.isfile(name)]  # noqa: PTH113 - never raises

    def remember(self, path: Path) -> None:
        paths = dict.fromkeys([path.resolve(), *self.recent()])
        self.store("recent", "\n".join(map(str, list(paths)[:_MOST_RECENT])))
