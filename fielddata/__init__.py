"""Bytes to tidy tables: logger, weather and rig files."""

from fielddata.channels.channel import Channel
from fielddata.log import Log
from fielddata.options import ColumnOptions, Question, ReadOptions
from fielddata.reader import read_log, reapply
from fielddata.rigfile import find_rig, read_rig, write_rig
from physics.moved import old_attributes

__all__ = [
    "Channel",
    "ColumnOptions",
    "Log",
    "Question",
    "ReadOptions",
    "find_rig",
    "read_log",
    "read_rig",
    "reapply",
    "write_rig",
]
__getattr__ = old_attributes(__name__)
