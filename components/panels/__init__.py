"""The parts of the page that stand beside the tabs, or that several tabs share."""
