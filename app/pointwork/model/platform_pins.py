"""The lists of allowed platforms that a train has at its start, its stops and its end."""

from collections.abc import Callable

from msgspec.structs import replace

from pointwork.model.project import Train

Names = tuple[str, ...]


def platform_pins(train: Train) -> Names:
    at_stops = (name for stop in train.stops for name in stop.platforms)
    return *train.from_platforms, *at_stops, *train.to_platforms


def with_platform_pins(train: Train, change: Callable[[Names], Names]) -> Train:
    """Each list of allowed platforms goes through `change`."""
    if not platform_pins(train):
        return train
    return replace(
        train,
        from_platforms=change(train.from_platforms),
        stops=tuple(replace(stop, platforms=change(stop.platforms)) for stop in train.stops),
        to_platforms=change(train.to_platforms),
    )


def any_platform(train: Train) -> Train:
    return with_platform_pins(train, lambda _: ())
