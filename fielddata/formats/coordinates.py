"""Latitudes and longitudes as people write them in a heading."""

import re

_LATITUDE, _LONGITUDE = r"\blat(?:itude)?(?![a-z])\.?", r"\b(?:lon(?:g|gitude)?|lng)(?![a-z])\.?"
_SIDE = r"(?:north|south|east|west|nord|sud|est|ouest|[NSEWO])(?![a-z])"
_DEGREES = r"(?:[°º]|deg(?:ree|ré)?s?\b\.?)"
_SIZE = (
    r"[-+]?\d{1,3}(?:"
    r" ?[°º] ?\d\d?(?:[.,]\d+)? ?['′’](?: ?\d\d?(?:[.,]\d+)? ?(?:[\"″”]|'')?(?![\d.°]))?"
    rf"|(?:[ :]\d\d?){{1,2}}(?:\.\d+)?(?= ?{_SIDE})"
    rf"|(?:[.,]\d+|(?![.,: ]?\d))(?!\d)(?: ?{_DEGREES})?)"
)
_ANGLE = rf"({_SIDE} ?{_SIZE}|{_SIZE}(?: ?{_SIDE})?)"
_HINT = rf"((?:[ _]*(?:\([^()\n]*\)|\[[^][\n]*\]|{_DEGREES}|{_SIDE}(?= *[:=])))*)"
_AND = r"[ ,;/&_-]*(?:(?:and|et) )?"
_TWO = rf"[ :=(\[]*{_ANGLE}[ ,;/]+{_ANGLE}"
_PLACE = r"\b(?:location|coordinates|coordonn[ée]es|gps|(?<!set )point(?=.*\.\d{3}))\b[^\d\n]{0,20}?"

Point = tuple[float, float]


def named_points(text: str) -> list[Point]:
    """The places whose latitude and longitude are told apart, by their names or by N, S, E and W.

    >>> named_points("Lon, Lat: -97.4, 31.25"), named_points("Farm, 33°30'S 70°45'W")
    ([(31.25, -97.4)], [(-33.5, -70.75)])
    """
    for first, second, order in ((_LATITUDE, _LONGITUDE, 1), (_LONGITUDE, _LATITUDE, -1)):
        if pairs := re.findall(rf"(?i){first}{_HINT}{_AND}{second}{_HINT}\)?{_TWO}", text):
            both = [
                (_degrees(one, hint), _degrees(other, next_hint)) for hint, next_hint, one, other in pairs
            ]
            return _on_earth([pair if order > 0 else (pair[1], pair[0]) for pair in both])
    norths, easts = (
        [_degrees(angle, hint) for hint, angle in re.findall(rf"(?i){name}{_HINT}[ :=]*{_ANGLE}", text)]
        for name in (_LATITUDE, _LONGITUDE)
    )
    if norths and easts:
        return _on_earth(list(zip(norths, easts, strict=False)))
    # Without a name, whole numbers could be newtons and watts.
    sided = re.findall(rf"(?<![\w.])(?=\d+[.,°º])({_SIZE} ?[NS])[ ,;/]+({_SIZE} ?[EWO])\b", text)
    return _on_earth([(_degrees(north), _degrees(east)) for north, east in sided])


def bare_points(text: str) -> list[Point]:
    """Two numbers after a word for a place, taken as latitude and then longitude."""
    pairs = re.findall(rf"(?i){_PLACE}(-?\d+\.\d+)[ ,;]+(-?\d+\.\d+)", text)
    return _on_earth([(float(north), float(east)) for north, east in pairs])


def _degrees(angle: str, hint: str = "") -> float:
    """North and east are positive. The hint is what follows the name, such as "(deg W)"."""
    parts = [float(part.replace(",", ".")) for part in re.findall(r"\d+(?:[.,]\d+)?", angle)]
    size = sum(part / 60**place for place, part in enumerate(parts))
    signed = -size if "-" in angle else size
    own, hinted = (re.findall(rf"(?i)(?<![a-z]){_SIDE}", text) for text in (angle, hint))
    sides = own or ([] if re.search(r"(?i)n[eé]g|minus|-|<", hint) else hinted)
    if len(sides) != 1 or sides[0][0].upper() not in "SWO":
        return signed
    return -signed if not own and re.search(r"(?i)posit|\+", hint) else -size


def _on_earth(points: list[Point]) -> list[Point]:
    """Each once, with longitudes that run to 360° brought within 180°."""
    real = [(north, east) for north, east in points if abs(north) <= 90 and -180 <= east <= 360]
    return list(dict.fromkeys((north, east - 360 * (east > 180)) for north, east in real))
