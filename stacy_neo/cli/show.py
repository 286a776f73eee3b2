"""Prints an answer in the format that was asked for."""

import argparse
import json
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from stacy_neo.client.answer import Answer


def add_output_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--format", choices=["table", "json"], default="table")


def show_answer(answer: "Answer", args: argparse.Namespace) -> None:
    print(json.dumps(answer.to_dict(), ensure_ascii=False) if args.format == "json" else answer)
