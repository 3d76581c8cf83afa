"""What the browser talks to: the Dash app, its one callback, the routes and the files that pass."""
