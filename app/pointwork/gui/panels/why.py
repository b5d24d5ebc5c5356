"""Explains the selected train's waits: for whom, why that one was late, and who waits in turn."""

from html import escape

from PySide6.QtCore import QUrl
from PySide6.QtWidgets import QTextBrowser

from pointwork.editing.items import Ref, ids_of
from pointwork.gui.state.clock import Clock
from pointwork.gui.state.document import Document
from pointwork.plan.playback.causes import Holdup, Link, causes, consequences, explain, holds_of
from pointwork.plan.playback.lost_time import explain_slowing
from pointwork.plan.playback.replay import Replay
from pointwork.plan.wording import describe_left, describe_losses, describe_missed

_HINT = "Click a train to learn why it waits."


class Why(QTextBrowser):
    def __init__(self, document: Document, clock: Clock) -> None:
        super().__init__(openLinks=False)
        self._open, self._clock = document, clock
        self._links: list[Holdup] = []
        self._shown: object = None
        self.setPlaceholderText(_HINT)
        self.document().setIndentWidth(14)
        self.anchorClicked.connect(self._go_to)
        for signal in document.selection_changed, document.plan_changed, clock.moved:
            signal.connect(self._refresh)

    def _refresh(self) -> None:
        replay, names = self._open.replay, ids_of(self._open.selection, "train")
        if replay is None or len(names) != 1:
            if self._shown is not replay:
                self._shown = replay
                self._show_losses(replay)
            return
        name = names.pop()
        holds = holds_of(replay, name)
        # The wait that it is in or heading for; after the last, that one.
        hold = next(
            (h for h in holds if h.wait.until_s > self._clock.time_s), holds[-1] if holds else None
        )
        if (replay, name, hold) != self._shown:
            self._shown, self._links = (replay, name, hold), []
            self.setHtml(self._story(replay, name, holds, hold))

    def _show_losses(self, replay: Replay | None) -> None:
        """A cancelled train is nowhere to be clicked."""
        if replay and (lines := describe_losses(replay.project, replay.plan)):
            self.setHtml(_paragraphs([*lines, _HINT]))
        else:
            self.clear()

    def _story(self, replay: Replay, name: str, holds: list[Holdup], hold: Holdup | None) -> str:
        if name in replay.spare:
            return f"<p><b>{escape(name)}</b> is not needed: its stock is not left behind.</p>"
        if name not in replay.number:
            penalty = replay.project.trains[replay.row[name]].cancel_penalty or 0.0
            return f"<p><b>{escape(name)}</b> is cancelled, at a penalty of {penalty:.10g}.</p>"
        motion = replay.traffic.motions[name]
        planned = motion.planned
        primary_s = planned.primary_delay_s or 0.0
        verb = "arrives" if motion.ends_inside and planned.edges else "leaves"
        text = f"<p><b>{escape(name)}</b> {verb} " + (
            f"{planned.delay_s:.0f} s late" if planned.delay_s >= 0.5 else "on time"
        )
        text += f"; alone it would be {primary_s:.0f} s late.</p>" if primary_s >= 0.5 else ".</p>"
        text += _paragraphs(_ties(replay, name))
        text += _paragraphs([f"It {loss}" for loss in explain_slowing(replay, name)])
        if hold is None:
            return text + "<p>It waits for no train.</p>"
        text += f"<p>{self._sentence(replay, hold)}</p>"
        others = [Link(other, []) for other in holds if other != hold]
        for heading, links in (
            ("Behind that", causes(replay, hold)),
            ("Knock-on delays", consequences(replay, hold)),
            ("Its other waits", others),
        ):
            text += f"<p><b>{heading}</b></p>{self._list(replay, links)}" if links else ""
        return text

    def _list(self, replay: Replay, links: list[Link]) -> str:
        items = (
            f"<li>{self._sentence(replay, link.hold)}{self._list(replay, link.further)}</li>"
            for link in links
        )
        return f"<ul style='margin: 0'>{''.join(items)}</ul>" if links else ""

    def _sentence(self, replay: Replay, hold: Holdup) -> str:
        self._links.append(hold)
        rest = explain(replay, hold).removeprefix(hold.train)
        return f"<a href='hold:{len(self._links) - 1}'>{escape(hold.train)}</a>{escape(rest)}"

    def _go_to(self, url: QUrl) -> None:
        hold = self._links[int(url.path())]
        self._clock.set_time((hold.wait.from_s + hold.wait.until_s) / 2)
        self._open.select([Ref("train", hold.train)])


def _ties(replay: Replay, name: str) -> list[str]:
    """The trains that it is made of and becomes, and the parts and connections that it misses."""
    project, traffic, lines = replay.project, replay.traffic, []
    if givers := traffic.planned[name].formed_from:
        lines.append(f"It is formed from {' and '.join(givers)}.")
    if takers := traffic.takers.get(name):
        lines.append(f"It goes on as {' and '.join(taker.id for taker in takers)}.")
    lines += [
        describe_left(project, replay.plan, part)
        for join in replay.plan.trains
        for part in join.left_behind
        if name in (join.id, part)
    ]
    return lines + [
        describe_missed(project, i)
        for i in replay.plan.missed_connections or ()
        if name in (project.connections[i].from_, project.connections[i].to)
    ]


def _paragraphs(lines: list[str]) -> str:
    return "".join(f"<p>{escape(line)}</p>" for line in lines)
