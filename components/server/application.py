"""Builds the Dash app. The models load later, so that the browser gets the page meanwhile."""

from pathlib import Path

import dash_bootstrap_components as dbc
from dash import ClientsideFunction, Dash, Input, Output, dcc, html
from plotly.io.json import config

from components.server import loading
from components.server.routes import add_routes, owner

# Plotly's faster encoder looks into pandas, which may be half imported while the page's layout is served.
config.default_engine = "json"

app = Dash(
    __name__,
    title="Troughlab",
    update_title=None,
    assets_folder=str(Path(__file__).parents[2] / "assets"),
    external_stylesheets=["/bootstrap/bootstrap.min.css", "/bootstrap/font/bootstrap-icons.min.css"],
    index_string=Path(__file__).with_name("index.html").read_text(encoding="utf-8"),
)
server = app.server
add_routes(server)

# The hidden graph gets the browser ready to plot while the server works out its first answer.
waiting = [dbc.Spinner(color="secondary", spinner_class_name="m-5"), html.Div(dcc.Graph(), hidden=True)]
app.layout = html.Div([dcc.Store(id="request"), dcc.Store(id="reply"), html.Div(waiting, id="page")])
app.clientside_callback(ClientsideFunction("troughlab", "receive"), Input("reply", "data"))  # type: ignore[no-untyped-call]


@app.callback(Output("reply", "data"), Input("request", "data"), prevent_initial_call=True)
def answer(request: object) -> str:
    loading.finish()
    from components.server.respond import respond

    return respond(request, owner())
