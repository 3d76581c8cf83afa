"""From the columns that tell the time to seconds."""
