"""`stacy layers`: list and remove."""

import argparse
import json
from dataclasses import asdict

from stacy_neo.cli.options import Commands, add_command, open_database


def register(actions: Commands) -> None:
    listing = add_command(actions, "list", "list your layers, and what no longer fits", _list)
    listing.add_argument("--format", choices=["table", "json"], default="table")
    remove = add_command(actions, "remove", "remove a layer: what lay under it comes back", _remove)
    remove.add_argument("id", metavar="ID", help="such as pois-1")


def _list(args: argparse.Namespace) -> None:
    from stacy_neo.output.columns import aligned

    with open_database() as db:
        layers = db.network(args.network).layers()
    if args.format == "json":
        print(json.dumps(list(map(asdict, layers)), ensure_ascii=False))
    elif layers:
        rows = [
            [each.id, each.name, f"{each.items:,}", f"{len(each.misfits):,}"] for each in layers
        ]
        print(aligned(["Id", "What", "Items", "Misfits"], rows, right={2, 3}))
        for layer in layers:
            print(*(f"{layer.id}: {words}\n" for words in layer.misfits), sep="", end="")
    else:
        print(f"Network {args.network!r} has no layers.")


def _remove(args: argparse.Namespace) -> None:
    with open_database() as db:
        print(db.network(args.network).remove_layer(args.id, progress=True))
