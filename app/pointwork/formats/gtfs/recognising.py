"""Tells a feed from other zips and folders. Every file that is opened passes here."""

from collections.abc import Iterable
from pathlib import Path

from pointwork.formats.packed import MOST_MEMBERS, ZIP

_TELLING = {"stop_times.txt", "stops.txt", "trips.txt", "routes.txt", "agency.txt"}


def feed_folders(members: Iterable[str]) -> dict[str, dict[str, str]]:
    """For each folder that holds a feed, its members by their names in lower case."""
    folders: dict[str, dict[str, str]] = {}
    for member in members:
        folder, _, name = member.replace("\\", "/").rpartition("/")
        folders.setdefault(folder, {})[name.lower()] = member
    return {folder: files for folder, files in folders.items() if len(_TELLING & set(files)) > 1}


def folder_members(folder: Path) -> list[str]:
    """Its own files if they are a feed, or else those one level down, as a zip unpacks."""
    own = [file.name for file in folder.iterdir() if file.is_file()]
    if feed_folders(own):
        return own
    return [str(file.relative_to(folder)) for file in folder.glob("*/*.txt") if file.is_file()]


def is_feed(path: Path) -> bool:
    try:
        if path.is_dir():
            return bool(feed_folders(folder_members(path)))
        if not path.is_file():  # a pipe can be read only once
            return False
        with path.open("rb") as file:
            return file.read(4) == ZIP and _is_zipped_feed(path)
    except (OSError, ValueError):  # reading it as another format will say why
        return False


def _is_zipped_feed(path: Path) -> bool:
    import zipfile

    try:
        with zipfile.ZipFile(path) as archive:
            names = archive.namelist()
    except (zipfile.BadZipFile, NotImplementedError):
        return False
    return len(names) <= MOST_MEMBERS and bool(feed_folders(names))
