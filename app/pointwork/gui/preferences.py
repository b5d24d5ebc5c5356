"""What the window remembers between runs. A damaged value counts as absent."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from PySide6.QtCore import QByteArray, QSettings

_MOST_RECENT = 8


class Preferences:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._settings = QSettings(str(folder / "settings.ini"), QSettings.Format.IniFormat)

    def choice(self, key: str, choices: Sequence[str]) -> str:
        """The first of `choices` is the default."""
        value = str(self._value(key))
        return value if value in choices else choices[0]

    def blob(self, key: str) -> QByteArray:
        value = self._value(key)
        return value if isinstance(value, QByteArray) else QByteArray()

    def store(self, key: str, value: object) -> None:
        self._settings.setValue(key, value)
        self._settings.sync()

    def recent(self) -> list[Path]:
        """They are not looked for, since a dead network drive would hang the window."""
        names = str(self._value("recent")).split("\n")
        paths = (Path(name) for name in names if "\0" not in name)
        return [path for path in paths if path.is_absolute()][:_MOST_RECENT]

    def remember(self, path: Path) -> None:
        self._store_recent(dict.fromkeys([path.resolve(), *self.recent()]))

    def forget(self, path: Path) -> None:
        self._store_recent(own for own in self.recent() if own != path)

    def _value(self, key: str) -> object:
        try:
            return self._settings.value(key)
        except (RuntimeError, EOFError):  # it claims a type that it does not hold
            return None

    def _store_recent(self, paths: Iterable[Path]) -> None:
        self.store("recent", "\n".join(map(str, paths)))
