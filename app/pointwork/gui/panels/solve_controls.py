"""The choice of method and its settings."""

from PySide6.QtWidgets import QComboBox, QHBoxLayout, QWidget

from pointwork.dispatch.methods import METHODS, SOLVERS
from pointwork.editing.values import number_text
from pointwork.errors import InputError
from pointwork.gui.state.solving import Solving
from pointwork.gui.widgets.controls import named
from pointwork.gui.widgets.form_dialog import FormDialog, Offer
from pointwork.gui.widgets.typed import typed_seed, typed_within

_METHOD_TEXTS = {
    "auto": "auto: best plan",
    "milp": "milp: best plan, by MILP",
    "cpsat": "cpsat: best plan, by CP-SAT",
    "search": "search: a good plan, fast",
    "fifo": "fifo: first come, fixed routes",
    "none": "none: timetable conflicts",
}
_SOLVER_TEXTS = {"highs": "HiGHS", "cbc": "CBC", "gurobi": "Gurobi"}
_LONGEST_S = 86400


class SolveControls(QWidget):
    def __init__(self, solving: Solving) -> None:
        super().__init__()
        self._solving = solving
        self.method = named(QComboBox(), "Method")
        for method in METHODS:
            self.method.addItem(_METHOD_TEXTS[method], method)
        row = QHBoxLayout(self)
        row.setContentsMargins(4, 0, 4, 0)
        row.addWidget(self.method)
        self.method.currentIndexChanged.connect(self._apply)

    def choose(self, method: str, time_limit_s: float) -> None:
        self.method.setCurrentIndex(self.method.findData(method))
        self._solving.time_limit_s = min(time_limit_s, _LONGEST_S)

    def ask_settings(self) -> None:
        solving, names = self._solving, [_SOLVER_TEXTS[solver] for solver in SOLVERS]

        def take(limit: str, solver: str, seed: str) -> None:
            if solver.lower() not in SOLVERS:
                raise InputError(f"choose one of the solvers {', '.join(names)}.")
            solving.time_limit_s, solving.solver, solving.seed = (
                typed_within(limit, "a time limit", "s", 0.1, _LONGEST_S),
                solver.lower(),
                typed_seed(seed),
            )

        fields = {
            "&Time limit (s)": number_text(solving.time_limit_s),
            "&MILP solver": _SOLVER_TEXTS[solving.solver],
            "&Seed": str(solving.seed),
        }
        text = "The methods auto and milp use the MILP solver. Another seed varies the search."
        offers = {"&MILP solver": Offer(names)}
        FormDialog(self.window(), "Solve Settings", fields, take, offers, text).open()

    def _apply(self) -> None:
        self._solving.method = self.method.currentData()
