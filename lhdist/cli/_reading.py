"""The options of `records.read`."""

import argparse


def add_file_options(parser: argparse.ArgumentParser) -> None:
    title = "reading (an ordinary file needs none of these)"
    add = parser.add_argument_group(title, argument_default=argparse.SUPPRESS).add_argument
    add("--dt", type=float, metavar="S", help="time step, if the file has none or a wrong one")
    add("--time", metavar="COLUMN", help="the time column, by name or number, or none")
    add("--time-unit", metavar="UNIT", help="of the time column: ns, us, ms, s, min, h or d")
    add("--dates", choices=("dmy", "mdy"), help="how to read 01/02/2024")
    add("--missing", action="append", metavar="CODE", help="marks a lost sample; repeatable")
    add("--decimal", metavar="SIGN", help="decimal mark: . or ,")
    add("--delimiter", metavar="SIGN", help="between columns: a sign, tab or space")
    add("--encoding", metavar="NAME", help="of a text file, such as cp1251")
    add("--sheet", metavar="NAME", help="of a workbook, by name or number")
    add("--member", metavar="NAME", help="in a zip archive: name, number, or pattern such as '*'")
    add("--ignore-flags", action="store_true", help="keep samples that the file marks as bad")
