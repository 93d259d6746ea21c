#!/usr/bin/python3
"""Wrong transfers in crowded maps with replicates. The argument is the data folder; see docs/benchmarks.md.

The times and intensities are lfqbench's. Three runs keep human and yeast, and three human and E. coli. The masses'
errors, which features are identified, and the padding are simulated.
"""

import random
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

from pyquant.files import Rows, read_rows
from pyquant.maps import Feature, write_features
from pyquant.peptides import mz_of
from pyquant.programs import run

FEATURES, IDENTIFIED_SHARE, PPM, SECONDS = 56000, 0.35, 2, 8


def padding(rows: Rows, first_id: int, chance: random.Random) -> list[Feature]:
    """The mass of one real ion with a residue's mass added, at the time of another."""
    return [Feature(first_id + n, float(chance.choice(rows)["rt_seconds"]) + chance.uniform(-30, 30),
                    mz_of(row["sequence"] + chance.choice("GASPVTLNDQE"), int(row["charge"])),
                    float(chance.choice(rows)["intensity"]), int(row["charge"]))
            for n, row in enumerate(chance.choices(rows, k=FEATURES))]


def make_maps(rows: Rows, replicated: bool) -> dict[str, list[Feature]]:
    chance = random.Random(1)
    ions: dict[tuple[str, str], int] = {}
    maps: dict[str, list[Feature]] = {name: [] for name in sorted({row["run"] for row in rows})}
    lacks = {name: "_ECOLI" if n < 3 else "_YEAS" for n, name in enumerate(maps)}
    for row in (row for row in rows if lacks[row["run"]] not in row["protein"]):
        ion, charge = ions.setdefault((row["sequence"], row["charge"]), len(ions) + 1), int(row["charge"])
        maps[row["run"]].append(Feature(
            ion, float(row["rt_seconds"]), mz_of(row["sequence"], charge), float(row["intensity"]), charge,
            row["sequence"] if chance.random() < IDENTIFIED_SHARE else "", row["protein"]))
    for n, features in enumerate(maps.values()):
        if n % 3 == 0 or not replicated:
            pads = padding(rows, (n + 1) * 10**6, chance)
        features += [Feature(p.id, chance.gauss(p.rt, SECONDS), p.mz, p.intensity, p.charge)
                     for p in pads[:FEATURES - len(features)]]
        for feature in features:
            feature.mz *= chance.gauss(1, PPM * 1e-6)
    return maps


def measure(maps: dict[str, list[Feature]], scratch: Path) -> str:
    paths = [write_features(scratch / f"{name}.featureXML", features) for name, features in maps.items()]
    run("ProteoProfiler", in_=paths, out_features=scratch / "features.tsv", threads=2)
    identified = {(name, f.id) for name, features in maps.items() for f in features if f.sequence}
    known = {ion for _, ion in identified}
    possible = sum(f.id in known and not f.sequence for features in maps.values() for f in features)
    rows = read_rows(scratch / "features.tsv")
    ions_of_cluster = defaultdict(set)
    for row in rows:
        if (row["run"], int(row["feature"][2:])) in identified:
            ions_of_cluster[row["cluster"]].add(row["feature"])
    right = [row["feature"] in ions_of_cluster[row["cluster"]] for row in rows if row["transfer_q_value"] != "NA"]
    return f"{len(right)} | {1 - sum(right) / len(right):.2%} | {sum(right) / possible:.1%}"


def main(data: Path) -> None:
    rows = [row for row in read_rows(data / "label-free" / "lfqbench.tsv.gz") if float(row["intensity"] or 0) > 0]
    print("| Padding | Accepted at 1% | Wrong | Found, of the possible |")
    with tempfile.TemporaryDirectory() as scratch:
        for replicated in (False, True):
            title = "The same in a condition's runs" if replicated else "Different in each run"
            print(f"| {title} | {measure(make_maps(rows, replicated), Path(scratch))} |")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
