"""Prints an answer in the format that was asked for."""

import argparse

from stacy_neo.model.answer import Choices


def add_output_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--format", choices=["table"], default="table")


def show_answer(answer: Choices, args: argparse.Namespace) -> None:
    for route in answer:
        print(route.travel_s, route.detour_s, [stop.name for stop in route.stops])
