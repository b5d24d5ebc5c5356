"""What OpenStreetMap's tags say about a railway."""

import math
import re
import unicodedata

Tags = dict[str, str]

HEAVY = frozenset({"rail", "narrow_gauge", "preserved"})
URBAN = frozenset({"tram", "subway", "light_rail"})
_UNUSUAL = frozenset({"monorail", "funicular", "miniature"})
_NOT_IN_USE = (
    "disused",
    "abandoned",
    "razed",
    "dismantled",
    "demolished",
    "removed",
    "construction",
    "proposed",
    "planned",
)
RAILWAY_KEYS = (
    "railway",
    "public_transport",
    "railway:switch",
    "railway:signal:main",
    "railway:signal:combined",
    *(f"{state}:railway" for state in _NOT_IN_USE),
)
_RAILWAY_KEYS = frozenset(RAILWAY_KEYS)

_DEFAULT_SPEEDS_KMH = (
    ("service", "yard", 25.0, "yard tracks"),
    ("service", "spur", 25.0, "spurs"),
    ("service", "siding", 40.0, "sidings"),
    ("service", "crossover", 40.0, "crossovers"),
    ("railway", "tram", 50.0, "tramways"),
    ("railway", "subway", 70.0, "metros"),
    ("railway", "light_rail", 70.0, "light railways"),
    ("railway", "narrow_gauge", 50.0, "narrow-gauge lines"),
    ("highspeed", "yes", 200.0, "high-speed lines"),
    ("usage", "main", 100.0, "main lines"),
    ("usage", "branch", 60.0, "branch lines"),
    ("usage", "industrial", 25.0, "industrial lines"),
    ("usage", "military", 25.0, "military lines"),
    ("usage", "tourism", 40.0, "tourist lines"),
)
_KMH_PER_UNIT = {"": 1.0, "km/h": 1.0, "kmh": 1.0, "kph": 1.0, "mph": 1.609344, "knots": 1.852}
_WALKING_KMH = 5.0
_NUMBER = re.compile(r"([-+]?\d{1,6}(?:[.,]\d{1,9})?)\s*(\D*)")


def concerns_railways(tags: Tags) -> bool:
    return not _RAILWAY_KEYS.isdisjoint(tags)


def cleaned(tags: Tags) -> Tags:
    """Names and refs become ids, which people type and other formats must hold."""
    return {key: _plain(value) for key, value in tags.items()}


def _plain(text: str) -> str:
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", text)
        text = "".join(" " if unicodedata.category(c) == "Cc" else c for c in text)
    return " ".join(text.split())


def is_out_of_use(tags: Tags) -> bool:
    if "railway" not in tags:
        return any(f"{state}:railway" in tags for state in _NOT_IN_USE)
    return tags["railway"] in _NOT_IN_USE or any(tags.get(s) == "yes" for s in _NOT_IN_USE)


def is_track(tags: Tags) -> bool:
    """Of any kind, and whether in use or not."""
    keys = ["railway"] if "railway" in tags else [f"{state}:railway" for state in _NOT_IN_USE]
    kinds = {tags.get(key) for key in keys}
    return tags.get("area") != "yes" and not kinds.isdisjoint(
        (*HEAVY, *URBAN, *_UNUSUAL, *_NOT_IN_USE)
    )


def is_side_track(tags: Tags) -> bool:
    """Whether it may well end without a mapped buffer stop."""
    if "service" in tags:
        return tags["service"] != "crossover"
    return tags.get("usage") in ("industrial", "military", "test")


def serves(tags: Tags) -> frozenset[str]:
    """The kinds of track that a station, stop or platform is for. Empty if it does not say."""
    modes = {mode for mode in ("train", *URBAN, *_UNUSUAL) if tags.get(mode) == "yes"}
    modes.update(values(tags.get("station", "")))
    if tags.get("railway") == "tram_stop" or ("railway" in tags and tags.get("train") == "no"):
        modes.add("tram")
    kinds = HEAVY if "train" in modes else frozenset()
    return kinds | (URBAN if modes & URBAN else frozenset()) | (_UNUSUAL & modes)


def is_main_signal(tags: Tags) -> bool:
    return bool(_main_keys(tags))


def is_working_signal(tags: Tags) -> bool:
    working = any(tags.get(f"{key}:deactivated") != "yes" for key in _main_keys(tags))
    return working and not is_out_of_use(tags)


def _main_keys(tags: Tags) -> list[str]:
    """The value names the country's signal, and any will do."""
    return [
        key
        for key in ("railway:signal:main", "railway:signal:combined")
        if tags.get(key) != "no" and any(f"{other}:".startswith(f"{key}:") for other in tags)
    ]


def values(text: str) -> list[str]:
    return [value for part in text.split(";") if (value := " ".join(part.split()))]


def speed_kmh(text: str) -> float | None:
    """The lowest speed in a maxspeed value, if it holds any."""
    speeds = []
    for value in values(text.lower().replace("|", ";")):
        if value == "walk":
            speeds.append(_WALKING_KMH)
        elif (match := _NUMBER.fullmatch(value)) and match[2] in _KMH_PER_UNIT:
            speeds.append(round(float(match[1].replace(",", ".")) * _KMH_PER_UNIT[match[2]], 3))
    return min((speed for speed in speeds if 1 <= speed <= 1000), default=None)


def default_speed(tags: Tags) -> tuple[float, str]:
    """In km/h, and the kind of track that it is for."""
    fitting = (row[2:] for row in _DEFAULT_SPEEDS_KMH if tags.get(row[0]) == row[1])
    return next(fitting, (80.0, "tracks of no stated use"))


def gradient_permille(text: str) -> float | None:
    """From an incline value. It rises along the way."""
    match = _NUMBER.fullmatch(text.replace("−", "-"))
    if not match or match[2] not in ("", "%", "‰", "°"):
        return None
    value = float(match[1].replace(",", "."))
    if match[2] == "°":
        value = 1000 * math.tan(math.radians(value)) if abs(value) < 90 else math.inf
    elif match[2] != "‰":
        value *= 10
    return round(value, 3) if abs(value) <= 500 else None


def on_different_levels(platform: Tags, track: Tags) -> bool:
    """Only where the tags leave no doubt: few mappers give both a level."""
    if "level" in platform and "level" in track:
        return set(values(platform["level"])).isdisjoint(values(track["level"]))
    platform_depth, track_depth = _depth(platform), _depth(track)
    if _is_underground(track):
        return track_depth > 0 >= platform_depth and not _is_underground(platform)
    return track_depth <= 0 and (_is_underground(platform) or platform_depth > 1)


def _is_underground(tags: Tags) -> bool:
    return tags.get("tunnel") == "yes" or tags.get("location") == "underground"


def _depth(tags: Tags) -> float:
    matches = (_NUMBER.match(tags.get(key, "")) for key in ("layer", "level"))
    return max((-float(match[1].replace(",", ".")) for match in matches if match), default=0.0)
