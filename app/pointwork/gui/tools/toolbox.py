"""The tools that have a key and a button."""

from pointwork.gui.canvas.tool import Tool
from pointwork.gui.tools.lineside_tools import JointTool, PlatformTool, SignalTool
from pointwork.gui.tools.select_tool import SelectTool
from pointwork.gui.tools.track_tool import TrackTool
from pointwork.gui.tools.train_tool import TrainTool

_ALL: tuple[type[Tool], ...] = (
    SelectTool,
    TrackTool,
    SignalTool,
    PlatformTool,
    JointTool,
    TrainTool,
)
TOOLS = {tool.name: tool for tool in _ALL}
