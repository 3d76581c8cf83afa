"""Bytes to tidy tables: logger, weather and rig files."""

from fielddata.log import Channel, Log
from fielddata.options import ColumnOptions, Question, ReadOptions
from fielddata.reader import read_log, reapply

__all__ = ["Channel", "ColumnOptions", "Log", "Question", "ReadOptions", "read_log", "reapply"]
