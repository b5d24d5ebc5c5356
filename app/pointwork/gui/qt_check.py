"""Checks that Qt can start. Qt itself would abort the process, with no advice."""

import ctypes
import os
import shlex
import shutil
import subprocess
import sys

from pointwork.errors import InputError

# Each library's package for apt-get, dnf and pacman.
_BASE = {
    "libEGL.so.1": ("libegl1", "libglvnd-egl", "libglvnd"),
    "libGL.so.1": ("libgl1", "libglvnd-glx", "libglvnd"),
    "libX11.so.6": ("libx11-6", "libX11", "libx11"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus-libs", "dbus"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig", "fontconfig"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2", "glib2"),
    "libxkbcommon.so.0": ("libxkbcommon0", "libxkbcommon", "libxkbcommon"),
}
_X11 = {
    "libX11-xcb.so.1": ("libx11-xcb1", "libX11-xcb", "libx11"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm", "xcb-util-wm"),
    "libxcb-image.so.0": ("libxcb-image0", "xcb-util-image", "xcb-util-image"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms", "xcb-util-keysyms"),
    "libxcb-randr.so.0": ("libxcb-randr0", "libxcb", "libxcb"),
    "libxcb-render-util.so.0": (
        "libxcb-render-util0",
        "xcb-util-renderutil",
        "xcb-util-renderutil",
    ),
    "libxcb-shape.so.0": ("libxcb-shape0", "libxcb", "libxcb"),
    "libxcb-sync.so.1": ("libxcb-sync1", "libxcb", "libxcb"),
    "libxcb-xfixes.so.0": ("libxcb-xfixes0", "libxcb", "libxcb"),
    "libxcb-xkb.so.1": ("libxcb-xkb1", "libxcb", "libxcb"),
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11", "libxkbcommon-x11"),
}
_WAYLAND = {
    "libwayland-client.so.0": ("libwayland-client0", "libwayland-client", "wayland"),
    "libwayland-cursor.so.0": ("libwayland-cursor0", "libwayland-cursor", "wayland"),
}
_INSTALLERS = (
    "{0}apt-get update && {0}apt-get install -y",
    "{0}dnf install -y",
    "{0}pacman -S --needed",
)
_WITHOUT_WINDOW = (
    "Start Pointwork from a desktop session, or over `ssh -X`. "
    "The commands need no display: see `pointwork --help`."
)


def require_qt(window: bool) -> None:
    """Raise an InputError that says what to do, unless Qt can show a window or draw offscreen."""
    if not sys.platform.startswith("linux"):
        return
    platform = _platform() if window else "offscreen"
    needed = _BASE | {"xcb": _X11, "wayland": _WAYLAND}.get(platform, {})
    if missing := _missing(needed):
        line = _install_line([needed[library] for library in missing])
        problem = f"Qt needs system libraries that are missing: {', '.join(missing)}."
        if line is None:
            raise InputError(f"{problem} Install them with your package manager.")
        if _agreed(f"{problem}\nThis installs them:\n\n    {line}\n\nRun it now? [y/N] "):
            subprocess.run(line, shell=True, stdout=sys.stderr, check=False)
        if _missing(needed):
            raise InputError(f"{problem} Install them with:\n    {line}")
    if platform == "xcb" and not _x_server_answers():
        display = os.environ.get("DISPLAY", "")
        raise InputError(f'the display "{display}" does not answer. {_WITHOUT_WINDOW}')


def _platform() -> str:
    if chosen := os.environ.get("QT_QPA_PLATFORM", "").split(";")[0]:
        return chosen
    if os.environ.get("WAYLAND_DISPLAY"):
        return "wayland"
    if os.environ.get("DISPLAY"):
        return "xcb"
    raise InputError(f"there is no display to open the window on. {_WITHOUT_WINDOW}")


def _missing(libraries: dict[str, tuple[str, str, str]]) -> list[str]:
    missing = []
    for library in libraries:
        try:
            ctypes.CDLL(library)
        except OSError:
            missing.append(library)
    return missing


def _install_line(packages: list[tuple[str, str, str]]) -> str | None:
    sudo = "" if sys.platform == "linux" and os.geteuid() == 0 else "sudo "
    for i, installer in enumerate(_INSTALLERS):
        if shutil.which(installer.format("").split()[0]):
            return f"{installer.format(sudo)} {shlex.join(sorted({p[i] for p in packages}))}"
    return None


def _agreed(question: str) -> bool:
    if not (sys.stdin and sys.stdin.isatty() and sys.stderr.isatty()):
        return False
    print(question, end="", file=sys.stderr, flush=True)
    return sys.stdin.readline().strip().lower() in ("y", "yes")


def _x_server_answers() -> bool:
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    failed = xcb.xcb_connection_has_error(connection)
    # A good connection stays open: some X servers reset when their last client leaves.
    return not failed
