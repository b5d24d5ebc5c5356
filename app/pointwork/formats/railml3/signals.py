"""Main signals. Producers say what a signal is in several places, or in none."""

from pointwork.formats.notes import Notes
from pointwork.formats.railml3.elements import identity, labels, name_of, refs, text
from pointwork.formats.railml3.locations import Locations
from pointwork.formats.survey.parts import SignalPost
from pointwork.formats.xml_text import Element

_MAIN = {
    *("main", "entry", "exit", "intermediate", "intermediatestop", "junction", "group"),
    *("block", "blockinterface", "lineinterface"),
}
_NOT_MAIN = {"distant", "repeater", "shunting", "barrage"}


def add_signals(root: Element, locations: Locations, notes: Notes) -> None:
    signals = list(root.iter("signalIS"))
    by_id = {identity(signal): signal for signal in signals}
    main = _main_signals(root, signals, notes)
    # The heads on one mast may leave their name and place to it.
    masts = {signal: by_id.get(text(signal, "belongsToParent"), signal) for signal in main}
    names = labels((signal, name_of(signal) or name_of(mast)) for signal, mast in masts.items())
    for signal, mast in masts.items():
        name = names[signal]
        if not (place := locations.place(signal) or locations.place(mast)):
            notes.left_out("Signals with no position on a track are left out", name)
            continue
        track, at_m, heading = place
        if heading:
            track.signals.append(SignalPost(name, at_m, heading))
        else:
            notes.assumed("Signals for both directions, or none, become one for each", name)
            track.signals += [SignalPost(name, at_m, 1), SignalPost(f"{name}_reverse", at_m, -1)]


def _main_signals(root: Element, signals: list[Element], notes: Notes) -> list[Element]:
    functions: dict[str, str] = {}
    in_routes: set[str] = set()
    route_ends = {
        ref for end in root.iter("routeEntry", "routeExit") for ref in refs(end, "refersTo")
    }
    for logical in root.iter("signalIL"):
        for name in refs(logical, "refersTo"):
            if functions.get(name) not in _MAIN:
                functions[name] = text(logical, "function").lower()
            if identity(logical) in route_ends:
                in_routes.add(name)
    stated = {signal: _is_main(signal, functions.get(identity(signal), "")) for signal in signals}
    marks_main = any(stated.values())
    masts = {text(signal, "belongsToParent") for signal in signals}
    main = []
    for signal, is_main in stated.items():
        name = identity(signal)
        if is_main is None and name not in masts:
            is_main = name in in_routes or not (marks_main or _is_sign(signal))
            if is_main:
                notes.assumed("Signals that do not say what they are count as main signals", name)
        if is_main:
            main.append(signal)
        else:
            notes.left_out("Signals and boards other than main signals are left out", name)
    return main


def _is_main(signal: Element, function: str) -> bool | None:
    """None where the file does not say."""
    kinds = {text(role, "type").lower() for role in signal.iterfind("isTrainMovementSignal")}
    for words in kinds, {function}:
        if words & (_MAIN | _NOT_MAIN):
            return bool(words & _MAIN)
    return True if kinds else None


def _is_sign(signal: Element) -> bool:
    has_other_role = any(
        str(child.tag).startswith("is") and child.tag != "isValid" for child in signal
    )
    return has_other_role or signal.find("signalConstruction[@type='board']") is not None
