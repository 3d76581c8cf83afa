"""One module per tab. Its `show` fills the page's panel, and its handlers take the tab's actions."""
