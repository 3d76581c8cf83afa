"""A rig through a year: its weather, its days and what they yield."""
