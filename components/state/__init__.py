"""What a user has set, what the server keeps for them, and the run that follows from it."""

from components.state.settings import MAX_FILES, MAX_MAPPINGS, MAX_UNDO, File, Pin, State, restore

__all__ = ["MAX_FILES", "MAX_MAPPINGS", "MAX_UNDO", "File", "Pin", "State", "restore"]
