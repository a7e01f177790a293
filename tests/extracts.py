"""Small OpenStreetMap extracts, laid out in metres. Cars drive 10 m/s on their roads."""

from ridepool import TownOptions, open_scenario
from tests.towns import write

METRES_PER_DEGREE = 111_195.08


def degrees(x, y):
    return round(10 + x / METRES_PER_DEGREE, 7), round(y / METRES_PER_DEGREE, 7)


def _tags(text):
    pairs = dict(pair.split("=") for pair in text.split())
    return "".join(f"<tag k='{key}' v='{value}'/>" for key, value in pairs.items())


def extract(nodes, ways, relations=()):
    """Nodes are (x, y) or (x, y, tags), ways (nodes, tags), and relations (members, tags)."""
    parts = []
    for node, (x, y, *tags) in nodes.items():
        lon, lat = degrees(x, y)
        parts.append(f'<node id="{node}" lon="{lon}" lat="{lat}">{_tags(" ".join(tags))}</node>')
    for way, (passed, tags) in ways.items():
        references = "".join(f'<nd ref="{node}"/>' for node in passed)
        parts.append(
            f'<way id="{way}">{references}{_tags(f"highway=residential maxspeed=45 {tags}")}</way>'
        )
    for number, (members, tags) in enumerate(relations, 1):
        listed = "".join(
            f'<member type="{"node" if member in nodes else "way"}" ref="{member}" role="{role}"/>'
            for role, member in members
        )
        parts.append(
            f'<relation id="{number}">{listed}{_tags(f"type=restriction {tags}")}</relation>'
        )
    return '<osm version="0.6">\n' + "\n".join(parts) + "\n</osm>"


def trips_between(*pairs):
    rows = (",".join(map(str, degrees(*start) + degrees(*end))) for start, end in pairs)
    return "\n".join(["from_lon,from_lat,to_lon,to_lat", *rows])


def opened(folder, content, demand=None, **options):
    write(folder, {"town.osm": content, "trips.csv": demand or ""})
    return open_scenario(
        folder / "town.osm", demand and folder / "trips.csv", TownOptions(**options)
    )


def seconds(scenario, start, end):
    network = scenario.network
    origin, destination = (network.node_ids.index(str(node)) for node in (start, end))
    return network.ticks_to[destination, origin] / network.ticks_per_unit
