"""A type whose motion can be worked out by hand, and a window that has it open.

`even` gains and loses 0.5 m/s a second, and meets no resistance.
"""

import json

from support.window_steps import User, open_file

EVEN = {"id": "even", "mass_t": 100, "rotating_mass_factor": 1, "tractive_effort": [[0, 50]]}
EVEN |= {"davis_a_n": 0, "braking_m_s2": 0.5}


def open_even(qtbot, window, folder, data, dynamics=True, **stock):
    data["settings"]["dynamics"], data["rolling_stock"] = dynamics, [EVEN | stock]
    for train in data["trains"]:
        train.setdefault("rolling_stock", "even")
    (path := folder / "even.json").write_text(json.dumps(data), encoding="utf-8")
    open_file(qtbot, window, path)
    window.canvas.setFocus()
    return User(qtbot, window)
