"""Colours for light and dark. The trains' follow Okabe and Ito's set for colour-blind eyes."""

from dataclasses import dataclass

from PySide6.QtGui import QColor, QPalette


@dataclass(frozen=True)
class Theme:
    dark: bool
    paper: str
    panel: str
    ink: str
    faint_ink: str
    rule: str
    track: str
    platform: str
    accent: str
    reserved: str
    occupied: str
    overlap: str
    closed: str
    conflict: str
    warning: str
    series: tuple[str, ...]
    train: str = "#f2b705"
    train_edge: str = "#5c4400"

    def in_series(self, index: int) -> str:
        return self.series[index % len(self.series)]

    def colour_of(self, index: int) -> QColor:
        return QColor(self.in_series(index))


LIGHT = Theme(
    dark=False,
    paper="#ffffff",
    panel="#f1f3f5",
    ink="#1c2530",
    faint_ink="#66727f",
    rule="#d5dae0",
    track="#3d4a58",
    platform="#c9d6e2",
    accent="#0b6fc2",
    reserved="#dc2626",
    occupied="#7a1020",
    overlap="#00a3b4",
    closed="#e8690b",
    conflict="#b01fd0",
    warning="#a86500",
    series=(
        "#0072b2",
        "#d55e00",
        "#009e73",
        "#b8569a",
        "#b07d00",
        "#3a9bd5",
        "#5d4ea8",
        "#444444",
        "#8c510a",
        "#6b8e23",
    ),
)
DARK = Theme(
    dark=True,
    paper="#171c22",
    panel="#232a32",
    ink="#e4e9ee",
    faint_ink="#97a3b0",
    rule="#39434e",
    track="#aab6c3",
    platform="#36485a",
    accent="#4aa8f0",
    reserved="#ff4d4d",
    occupied="#ffc2c2",
    overlap="#22d3e0",
    closed="#ff922b",
    conflict="#e070ff",
    warning="#f0b040",
    series=(
        "#56b4e9",
        "#f0863a",
        "#2fc79b",
        "#dd8fc0",
        "#e6c229",
        "#8fd0ff",
        "#a79af0",
        "#cccccc",
        "#d2a679",
        "#b5d96a",
    ),
)


def faded(colour: str | QColor, opacity: float) -> QColor:
    result = QColor(colour)
    result.setAlphaF(opacity)
    return result


def palette(theme: Theme) -> QPalette:
    role = QPalette.ColorRole
    result = QPalette(QColor(theme.panel), QColor(theme.panel))
    for roles, colour in (
        ((role.Base, role.ToolTipBase), theme.paper),
        ((role.AlternateBase,), theme.panel),
        ((role.Text, role.WindowText, role.ButtonText, role.ToolTipText), theme.ink),
        ((role.PlaceholderText,), theme.faint_ink),
        ((role.Highlight, role.Link, role.Accent), theme.accent),
        ((role.HighlightedText,), theme.paper),
        ((role.Mid,), theme.rule),
    ):
        for one in roles:
            result.setColor(one, QColor(colour))
    for one in (role.Text, role.WindowText, role.ButtonText):
        result.setColor(QPalette.ColorGroup.Disabled, one, faded(theme.faint_ink, 0.65))
    return result
