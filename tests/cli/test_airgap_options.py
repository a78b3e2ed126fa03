"""No option of `lhdist airgap` is taken in silence where it changes nothing."""

import argparse
import json

import pytest

from lhdist.cli._airgap import add_parser

add_parser(_commands := argparse.ArgumentParser().add_subparsers())
PARSER = _commands.choices["airgap"]
#: These choose the output, and not what is computed.
OUTPUT = {"help", "json", "csv", "report"}
VALUES = {
    **{"hs": 9, "tp": 12, "fractile": 0.5, "duration": 600, "waves": 500, "heading": 30},
    **{"asymmetry": 1.4, "threshold": 3.5, "distribution": "gumbel_r", "method": "lh"},
    "period": "te",
}
TABLES = {
    "deck.csv": "x,y\n40,10\n",
    "full.csv": "x,y,air_gap,asymmetry\n40,10,15,1.1\n",
    "seas.csv": "hs,tp,gamma,share\n6,11,2,0.1\n12,14,2,1e-4\n20,18,2,1e-12\n",
}


@pytest.fixture
def outcome(capsys, tmp_path, monkeypatch):
    """The results without the inputs that they repeat, and the messages."""
    monkeypatch.chdir(tmp_path)
    for name, text in TABLES.items():
        (tmp_path / name).write_text(text)

    def outcome(*words):
        try:
            args = PARSER.parse_args([*map(str, words), "--json"])
            args.run(args)
        except (ValueError, OSError, SystemExit):
            return capsys.readouterr() and (None, "")
        out, err = capsys.readouterr()
        found = json.loads(out)
        return found.get("points") or found["methods"], err

    return outcome


@pytest.mark.parametrize(
    "situation",
    [
        "--hs 14 --tp 13.5 --sigma 4",
        "--points deck.csv --hs 14 --tp 13.5",
        "--points full.csv --seas seas.csv",
        "--demo --points deck.csv --hs 14 --tp 13.5 --heading 0",
    ],
)
def test_each_option_changes_a_result_or_is_refused_or_named(outcome, situation):
    before, messages = outcome(*situation.split())
    assert (bool(before), messages) == (True, "")
    silent = []
    for action in PARSER._actions:
        if (
            action.dest not in OUTPUT
            and (flag := action.option_strings[0]) not in situation.split()
        ):
            value = VALUES.get(action.dest, next(iter(action.choices or [2])))
            count = action.nargs if isinstance(action.nargs, int) else 1
            after, messages = outcome(*situation.split(), flag, *[value] * count)
            silent += [flag] * (after == before and flag not in messages)
    assert silent == []


@pytest.mark.parametrize(
    ("situation", "option"),
    [
        ("--hs 14 --tp 13.5 --sigma 4", "--cutoff 5"),
        ("--points deck.csv --seas seas.csv", "--spreading 4"),
        ("--points deck.csv --seas seas.csv", "--heading 0 90"),
        ("--demo --points deck.csv --seas seas.csv", "--mirror"),
    ],
)
def test_what_a_release_took_still_works_with_a_warning(outcome, situation, option):
    found, messages = outcome(*situation.split(), *option.split())
    assert found == outcome(*situation.split())[0]
    assert messages.startswith(f"warning: {option.split()[0]} has no effect")


def test_a_list_that_is_given_twice_loses_no_value(outcome):
    situation = ["--demo", "--points", "deck.csv", "--seas", "seas.csv"]
    twice = outcome(*situation, "--heading", 30, "--years", 9, "--heading", 180, "--years", 50)
    assert twice == outcome(*situation, "--heading", 30, 180, "--years", 9, 50)
    assert [each["years"] for each in twice[0][0]["return_levels"]] == [9, 50]
