"""The log of unexpected errors, and the user's data folder that holds it."""

import faulthandler
import logging
import os
import platform
import traceback
from contextlib import suppress
from pathlib import Path

import platformdirs

EXIT_STATUS = 70  # after an unexpected error: EX_SOFTWARE of sysexits.h
MOST_BYTES = 2**20

_logger = logging.getLogger("pointwork")


def data_folder() -> Path:
    return platformdirs.user_data_path("Pointwork", appauthor=False)


class _LogFile(logging.FileHandler):
    """Cut down in place: faulthandler and other windows hold it open, and would miss a rename."""

    def __init__(self, path: Path) -> None:
        super().__init__(path, encoding="utf-8", errors="backslashreplace")
        self.path, self.failed = path, False
        self.setFormatter(logging.Formatter("%(asctime)s [%(process)d] %(message)s"))
        self._trim()

    def emit(self, record: logging.LogRecord) -> None:
        self.failed = False
        super().emit(record)
        self._trim()

    def handleError(self, record: logging.LogRecord) -> None:
        self.failed = True

    def _trim(self) -> None:
        with suppress(OSError):
            if self.path.stat().st_size > MOST_BYTES:
                with self.path.open("r+b") as file:
                    file.seek(-MOST_BYTES // 2, os.SEEK_END)
                    newest = file.read().partition(b"\n")[2]
                    file.seek(0)
                    file.write(newest)
                    file.truncate()


def start_log() -> None:
    """Sends the logger "pointwork" and crashes in native code to the log, if it can be opened."""
    try:
        data_folder().mkdir(parents=True, exist_ok=True)
        log = _LogFile(data_folder() / "pointwork.log")
    except (OSError, RuntimeError):  # or there is no home folder
        return
    _logger.addHandler(log)
    faulthandler.enable(log.stream or 2)


def record(error: BaseException) -> str:
    """Logs an unexpected error. Returns, for the user, where its traceback is."""
    system = f"Python {platform.python_version()} on {platform.system()} {platform.release()}"
    log = next((own for own in _logger.handlers if isinstance(own, _LogFile)), None)
    if log is not None:
        _logger.error("Unexpected error, with %s", system, exc_info=error)
        if not log.failed:
            return f"The details are in {log.path}"
    traceback.print_exception(error)
    return "No log could be written, so the details went to standard error."
