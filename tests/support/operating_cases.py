"""Small layouts for the operating rules. Trains run 20 m a second and are 100 m long.

A route takes 10 s to set, and a circuit 5 s to release. So a train may enter a circuit 20 s after
the head of the one before has left it.
"""

from support.projects import layout


def line(*trains, **settings):
    """W to E takes 120 s, with signals each way at A (50 s) and B (70 s). A-B is a platform."""
    nodes = {"W": (0, 0), "A": (400, 0), "B": (560, 0), "E": (960, 0)}
    edges = {"W-A": 1000, "A-B": 400, "B-E": 1000}
    return layout(nodes, edges, "A>B B>E B>A A>W", [("X", "A-B")], trains, **settings)


def twin(*trains, **settings):
    """The line, and a separate copy from w to e with another platform of the same station."""
    nodes = {"W": (0, 0), "A": (400, 0), "B": (560, 0), "E": (960, 0)}
    nodes |= {name.lower(): (x, 80) for name, (x, _) in nodes.items()}
    edges = {"W-A": 1000, "A-B": 400, "B-E": 1000, "w-a": 1000, "a-b": 400, "b-e": 1000}
    return layout(nodes, edges, "A>B B>E a>b b>e", [("X", "A-B"), ("X", "a-b")], trains, **settings)


def loop(*trains, **settings):
    """W to E takes 140 s by platform 1 (A-B), and 20 s more by platform 2 (C-D)."""
    nodes = {"W": (0, 0), "P": (400, 0), "A": (480, 0), "B": (640, 0), "Q": (720, 0)}
    nodes |= {"E": (1120, 0), "C": (480, 40), "D": (640, 40)}
    edges = {"W-P": 1000, "P-A": 200, "A-B": 400, "B-Q": 200, "Q-E": 1000}
    edges |= {"P-C": 200, "C-D": (400, 36), "D-Q": 200}
    platforms = [("X", "A-B"), ("X", "C-D")]
    return layout(nodes, edges, "B>Q D>Q A>P C>P", platforms, trains, **settings)
