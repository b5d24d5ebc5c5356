"""A passing loop at the equator, as OpenStreetMap XML. A thousandth of a degree is 111 m."""

NODES = {1: (0, 0), 2: (20, 0), 3: (22, 0.1), 4: (26, 0.1), 5: (28, 0), 6: (50, 0), 7: (24, 0.3)}
WAYS = {11: (1, 2, 5, 6), 12: (2, 3, 4, 5)}


def small_map(folder):
    station = '<tag k="railway" v="station"/><tag k="name" v="Midway"/>'
    nodes = (
        f'<node id="{i}" lon="{x / 1000}" lat="{y / 1000}">{station * (i == 7)}</node>'
        for i, (x, y) in NODES.items()
    )
    refs = {i: "".join(f'<nd ref="{n}"/>' for n in own) for i, own in WAYS.items()}
    ways = (
        f'<way id="{i}">{own}<tag k="railway" v="rail"/><tag k="usage" v="main"/></way>'
        for i, own in refs.items()
    )
    path = folder / "midway.osm"
    path.write_text(f'<osm version="0.6">{"".join(nodes)}{"".join(ways)}</osm>', encoding="utf-8")
    return path
