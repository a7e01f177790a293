"""NetworkX's node-link JSON."""

from ridepool.base.errors import InputError
from ridepool.inputs.context import ReadContext
from ridepool.inputs.streets.attributes import street_map_of_graph
from ridepool.inputs.streets.files import NetworkFiles, StreetFormat
from ridepool.inputs.streets.graphs import from_networkx
from ridepool.inputs.streets.street_map import StreetMap
from ridepool.inputs.tables.text import read_json


def _read(files: NetworkFiles, context: ReadContext) -> StreetMap:
    import networkx

    path = files.streets
    content = read_json(path, context)
    try:
        # NetworkX has renamed this key, and each version looks for only one.
        links = content["links"] if "links" in content else content["edges"]
        graph = networkx.node_link_graph(content | {"links": links, "edges": links})
    except (KeyError, TypeError, ValueError, AttributeError, networkx.NetworkXError) as error:
        raise InputError(
            f"{path} is not node-link JSON, with nodes and with links that have a source and a "
            f"target ({type(error).__name__}: {error})."
        ) from None
    if "directed" not in content:
        context.note(f"{path.name} does not say that it is directed, so all streets are two-way.")
    return street_map_of_graph(from_networkx(graph, str(path), path.name), context)


_MARK = rb'\A\s*\{(?!(?s:.*)"(features|elements)")(?s:.*)"(multigraph|nodes|links|edges)"\s*:'
NODE_LINK = StreetFormat(_read, None, _MARK, {3: r".*(network|graph|streets).*\.json"})
