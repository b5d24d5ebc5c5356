"""Small maps, drawn in metres near the equator, in each of OpenStreetMap's encodings."""

import json
from collections import Counter
from xml.sax.saxutils import quoteattr

from pointwork.formats.opened import ImportOptions
from pointwork.formats.osm import read_osm

# At the equator of WGS 84: a·π/180, and a·(1 − e²)·π/180.
M_PER_DEGREE_EAST, M_PER_DEGREE_NORTH = 111_319.491, 110_574.276


def place(x, y):
    return round(10 + x / M_PER_DEGREE_EAST, 7), round(y / M_PER_DEGREE_NORTH, 7)


def tags_of(text):
    """From "railway=rail name=Old_Town". In names and speeds, "_" is a space."""
    pairs = (word.split("=") for word in text.split())
    return {k: v.replace("_", " ") if k in ("name", "maxspeed") else v for k, v in pairs}


class Map:
    """Points are (x, y), to the east and the north. Each point is one node."""

    def __init__(self, sign=1):
        self.sign, self.ids, self.tags, self.ways, self.relations = sign, {}, {}, [], []
        self.missing = set()

    def node(self, point, tags=""):
        number = self.ids.setdefault(point, self.sign * (len(self.ids) + 1))
        self.tags.setdefault(number, {}).update(tags_of(tags))
        return "node", number

    def way(self, tags, *points):
        nodes = [self.node(point)[1] for point in points]
        self.ways.append((self.sign * (len(self.ways) + 1), nodes, tags_of(tags)))
        return "way", self.ways[-1][0]

    def rail(self, *points, tags=""):
        return self.way(f"railway=rail {tags}", *points)

    def area(self, tags, west, south, east, north):
        corners = (west, south), (east, south), (east, north), (west, north)
        return self.way(tags, *corners, corners[0])

    def relation(self, tags, *members):
        self.relations.append((self.sign * (len(self.relations) + 1), members, tags_of(tags)))
        return "relation", self.relations[-1][0]

    def places(self):
        return {n: place(*point) for point, n in self.ids.items() if point not in self.missing}

    def xml(self, ways_first=False, inline=False):
        def tagged(tags):
            return "".join(f"<tag k={quoteattr(k)} v={quoteattr(v)}/>" for k, v in tags.items())

        def at(n):
            return 'lon="{}" lat="{}"'.format(*places[n])

        def nds(nodes, ref=True):
            refs = (f'ref="{n}"' * ref for n in nodes)
            return "".join(
                f"<nd {r} {at(n) if inline else ''}/>" for r, n in zip(refs, nodes, strict=True)
            )

        def member(kind, number):
            shape = nds(outlines[number], ref=False) if inline and kind == "way" else ""
            return f'<member type="{kind}" ref="{number}" role="">{shape}</member>'

        places, outlines = self.places(), {w: nodes for w, nodes, _ in self.ways}
        nodes = [
            f'<node id="{n}" {at(n)}>{tagged(self.tags[n])}</node>'
            for n in places
            if self.tags[n] or not inline
        ]
        ways = [
            f'<way id="{w}">{nds(own)}{tagged(tags)}</way>'
            for w, own, tags in self.ways
            if tags or not inline
        ]
        relations = [
            f'<relation id="{r}">{"".join(member(*m) for m in members)}{tagged(tags)}</relation>'
            for r, members, tags in self.relations
        ]
        body = (relations + ways + nodes)[:: 1 if ways_first else -1]
        return "\n".join(['<?xml version="1.0"?>', '<osm version="0.6">', *body, "</osm>"]).encode()

    def overpass(self, geometry=False, node_ids=True):
        places, outlines = self.places(), {w: nodes for w, nodes, _ in self.ways}

        def at(n):
            return dict(zip(("lon", "lat"), places[n], strict=True)) if n in places else None

        def shape(kind, number):
            return {"geometry": [*map(at, outlines[number])]} if geometry and kind == "way" else {}

        elements = [
            {"type": "node", "id": n, "tags": self.tags[n], **at(n)} for n in places if self.tags[n]
        ]
        for w, nodes, tags in self.ways:
            if tags or not geometry:
                listed = {"nodes": nodes} if node_ids else {}
                elements.append({"type": "way", "id": w, "tags": tags, **listed, **shape("way", w)})
        for r, members, tags in self.relations:
            listed = [{"type": kind, "ref": n, **shape(kind, n)} for kind, n in members]
            elements.append({"type": "relation", "id": r, "tags": tags, "members": listed})
        if not geometry:  # as "out body; >; out skel;" repeats them
            elements += [{"type": "node", "id": n, **at(n)} for n in places]
        return json.dumps({"version": 0.6, "elements": elements}).encode()

    def pbf(self, folder, ways_first=False):
        import osmium

        source, target = folder / "source.osm", folder / "written.osm.pbf"
        source.write_bytes(self.xml(ways_first))
        with osmium.SimpleWriter(target, overwrite=True) as writer:
            for element in osmium.FileProcessor(source):
                writer.add(element)
        return target.read_bytes()

    def opened(self, **options):
        return read_osm(self.xml(), "map", ImportOptions(**options))


def station(sign=1):
    """A line with a loop, a siding, an island platform and two signals."""
    drawn = Map(sign)
    line = (0, 0), (400, 0), (900, 0), (1000, 0), (1200, 0), (2000, 0)
    drawn.rail(*line, tags="usage=main ref=12 maxspeed=120 railway:track_ref=1")
    drawn.rail((400, 0), (490, 10), (520, 10), (910, 10), (1000, 0), tags="service=siding")
    drawn.rail((1200, 0), (1290, -10), (1400, -10), tags="service=spur")
    signal = "railway=signal railway:signal:main=DE-ESO:hp railway:signal:direction"
    drawn.node((900, 0), f"{signal}=forward ref=N1")
    drawn.node((520, 10), f"{signal}=backward ref=P2")
    outline = drawn.area("", 600, 1.7, 800, 8.3)
    platform = drawn.relation("type=multipolygon railway=platform ref=1;2", outline)
    building = drawn.node((700, 60), "railway=station name=Süd_Halt")
    drawn.relation("public_transport=stop_area name=Süd", platform, building)
    return drawn


def ends(project):
    """The borders and the buffer stops."""
    legs = Counter(node for edge in project.edges for node in (edge.from_, edge.to))
    own = [node for node in project.nodes if legs[node.id] == 1]
    return [n for n in own if n.kind != "buffer"], [n for n in own if n.kind == "buffer"]


def reported(opened, words):
    """The items of the notes that hold these words."""
    return [item for note in opened.report if words in note.text for item in note.items]


def length_m(project, edges=None):
    return sum(edge.length_m for edge in project.edges if edges is None or edge.id in edges)
