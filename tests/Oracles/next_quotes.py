"""Scores each spot rule by how well it predicts a tape's next quotes from the next spot.

    next_quotes.py TAPE.csv.gz --command streampricer

The tape has all of its contracts and the spot at each of its times. Each spot is moved back to a second after the quotes before it,
so that the surface has to follow it. The score is the root mean square, in basis points of vol, by which that surface misses the next
mids of the out-of-the-money options of 5 delta or more and over 14 days.
"""
import argparse
import csv
import gzip
import io
import subprocess
import tempfile
from collections import defaultdict
from datetime import datetime, timedelta
from pathlib import Path
from statistics import fmean

Row = dict[str, str]
RULES = ["stickyStrike", "stickyMoneyness", "stickyLocalVol", "learnt"]
OPTION_COLUMNS = ["underlying", "expiry", "strike", "type", "exercise", "premium", "time", "mid"]


def with_leading_spot(tape: Path) -> tuple[list[Row], list[Row]]:
    """The changed tape, and the options to be predicted, each stamped with the time of its early spot."""
    moments: dict[str, list[Row]] = defaultdict(list)
    with gzip.open(tape, "rt") as source:
        for row in csv.DictReader(source):
            moments[row["time"]].append(row)

    quotes: list[Row] = []
    options: list[Row] = []
    for (time, rows), following in zip(moments.items(), list(moments.values())[1:]):
        early = (datetime.fromisoformat(time) + timedelta(seconds=1)).isoformat()
        quotes += rows + [row | {"time": early} for row in following if row["type"] == "spot"]
        options += [
            row | {"time": early, "mid": repr((float(row["bid"]) + float(row["ask"])) / 2)}
            for row in following
            if row["type"] != "spot" and 0 < float(row["bid"] or 0) <= float(row["ask"] or 0)
        ]
    return quotes, options


def write(path: Path, columns: list[str], rows: list[Row]) -> None:
    with open(path, "w", newline="") as out:
        writer = csv.DictWriter(out, columns, extrasaction="ignore")
        writer.writeheader()
        writer.writerows(rows)


def is_scored(row: Row) -> bool:
    return (
        bool(row["iv"])
        and (float(row["strike"]) >= float(row["forward"])) == (row["type"] == "call")
        and abs(float(row["delta"])) > 0.05
        and float(row["years"]) > 14 / 365
    )


def score(command: str, folder: Path, rule: str) -> float:
    with open(folder / "surfaces.jsonl", "w") as surfaces:
        replay = [command, "replay", str(folder / "tape.csv"), "--set", f"defaults.calibration.spotRule={rule}"]
        subprocess.run(replay, stdout=surfaces, stderr=subprocess.PIPE, check=True)
    price = [command, "price", str(folder / "surfaces.jsonl"), str(folder / "options.csv")]
    rows = csv.DictReader(io.StringIO(subprocess.run(price, capture_output=True, text=True, check=True).stdout))
    return 1e4 * fmean(((float(row["price"]) - float(row["mid"])) / float(row["vega"])) ** 2 for row in rows if is_scored(row)) ** 0.5


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("tape", type=Path)
    parser.add_argument("--command", default="streampricer")
    args = parser.parse_args()

    quotes, options = with_leading_spot(args.tape)
    with tempfile.TemporaryDirectory() as name:
        write(Path(name, "tape.csv"), list(quotes[0]), quotes)
        write(Path(name, "options.csv"), OPTION_COLUMNS, options)
        for rule in RULES:
            print(f"{args.tape.name} {rule}: {score(args.command, Path(name), rule):.2f} bp")


if __name__ == "__main__":
    main()
