"""`stacy doctor`: what is wrong with a set-up. It starts nothing and changes nothing."""

import argparse

from stacy_neo.cli.options import Commands, add_command


def register(commands: Commands) -> None:
    add_command(commands, "doctor", "say what is wrong with the set-up", _doctor, network=False)


def _doctor(args: argparse.Namespace) -> int:
    from stacy_neo.cli.checks import Verdict, checks

    problems = 0
    for label, check in checks():
        try:
            verdict, said = check()
        except Exception as error:  # whatever is broken, the other checks still run
            verdict, said = Verdict.PROBLEM, str(error) or repr(error)
        problems += verdict is Verdict.PROBLEM
        print(f"{verdict:<8}{label:<10}{said}", flush=True)
    print(f"Found {problems} problem(s)." if problems else "Found no problem.")
    return 1 if problems else 0
