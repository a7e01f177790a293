"""`ridepool serve`: browse the results in Datasette."""

import argparse
import socket
import sys
from contextlib import suppress
from importlib.util import find_spec
from ipaddress import ip_address

from ridepool.base.errors import InputError
from ridepool.base.values import Whole
from ridepool.cli.study_options import add_database_argument


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "example: ridepool serve --port 8001"
    parser.add_argument(
        "--host", default="127.0.0.1", help="address to listen on (default: this machine only)"
    )
    parser.add_argument(
        "--port", type=int, default=8001, help="0 picks a free one (default: %(default)s)"
    )
    add_database_argument(parser)


def execute(arguments: argparse.Namespace) -> None:
    if find_spec("datasette") is None:
        raise InputError("Serving needs Datasette. Install ridepool with its `serve` extra.")
    import uvicorn

    from ridepool.store.browsing import SITE_NAME, site
    from ridepool.store.database import Database

    database = Database(arguments.database)
    server = uvicorn.Server(uvicorn.Config(site(database).app(), log_level="warning"))
    with _listen(arguments.host, arguments.port) as listener, suppress(KeyboardInterrupt):
        host, port = listener.getsockname()[:2]
        if not ip_address(host).is_loopback:
            print("Anyone who can reach this machine can read the results.", file=sys.stderr)
        address = f"http://{f'[{host}]' if ':' in host else host}:{port}/{SITE_NAME}"
        print(f"Serving {arguments.database} at {address} (Ctrl-C stops)", flush=True)
        server.run(sockets=[listener])


def _listen(host: str, port: int) -> socket.socket:
    Whole(0, 65_535).parse("port", port)
    if not host:  # to a socket, that would mean every address
        raise InputError("The host is empty. Leave out --host to serve this machine only.")
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family)
    except (OSError, TypeError) as error:  # a name that cannot be encoded is a TypeError
        cause = str(getattr(error, "strerror", error)).partition(" (")[0]
        raise InputError(
            f"Cannot listen on {host}, port {port}: {cause}. Choose another --port or --host."
        ) from error
