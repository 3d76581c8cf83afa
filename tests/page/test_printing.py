def test_the_page_prints_pins_and_compared_values_and_names_what_is_missing(visitor):
    visitor.act("pin", "add")
    visitor.state["pins"][0]["name"] = "_$my^pin$"
    visitor.act("form", "figure-format", "svg")
    assert b">_$my^pin$<" in visitor.download("figure").data
    assert "Run it again" in visitor.download("fit-figure").json["error"]

    visitor.act("example")
    visitor.act("choose", "tab", "calibrate")
    visitor.act("form", "calibrate", "compare")
    visitor.act("form", "values-reflectance", "0.6; 0.7")
    visitor.finish("compare")
    visitor.act("form", "compare-figure-format", "svg")
    assert b"Mirror reflectance = 0.7" in visitor.download("compare-figure").data
    visitor.act("form", "compare-figure-temperature", "false")
    assert visitor.download("compare-figure").json["error"] == "Choose at least one panel."
