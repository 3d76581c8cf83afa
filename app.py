"""The Dash app. `server` is what a WSGI server runs; `python app.py` serves it."""

from pathlib import Path

from dash import ClientsideFunction, Dash, Input, Output, dcc, html

from components.respond import respond
from components.routes import add_routes, owner

app = Dash(
    __name__,
    title="Troughlab",
    update_title=None,
    assets_folder=str(Path(__file__).parent / "assets"),
    external_stylesheets=["/bootstrap/bootstrap.min.css", "/bootstrap/font/bootstrap-icons.min.css"],
    index_string=(Path(__file__).parent / "components" / "index.html").read_text(encoding="utf-8"),
)
server = app.server
add_routes(server)

# The hidden graph makes the browser fetch Plotly while the server works out its first answer.
app.layout = html.Div(
    [dcc.Store(id="request"), dcc.Store(id="reply"), html.Div(html.Div(dcc.Graph(), hidden=True), id="page")]
)
app.clientside_callback(ClientsideFunction("troughlab", "receive"), Input("reply", "data"))  # type: ignore[no-untyped-call]


@app.callback(Output("reply", "data"), Input("request", "data"), prevent_initial_call=True)
def answer(request: object) -> str:
    return respond(request, owner())


if __name__ == "__main__":
    from cli import main

    main()
