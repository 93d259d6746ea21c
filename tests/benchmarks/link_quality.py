#!/usr/bin/python3
"""Link precision and recall of ProteoProfiler and of OpenMS's aligner and linker, on simulated maps and, if the data
folder is given, on real ones. A feature's id modulo 10^7 names its true ion."""

import sys
import tempfile
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

from pyquant.files import read_bytes, read_rows, read_xml
from pyquant.programs import run, simulate

ION_MODULUS = 10**7


def pairs(sizes: Iterable[int]) -> int:
    return sum(n * (n - 1) // 2 for n in sizes)


def report(name: str, consensus: Path) -> float:
    clusters = [[int(e.attrib["id"]) % ION_MODULUS for e in cluster.iter("element")]
                for cluster in read_xml(consensus).iter("consensusElement")]
    right = sum(pairs(Counter(filter(None, ions)).values()) for ions in clusters)
    precision = right / pairs(map(len, clusters))
    recall = right / pairs(Counter(ion for ions in clusters for ion in ions if ion).values())
    error = 1 - 2 * precision * recall / (precision + recall)
    print(f"| {name} | {precision:.4f} | {recall:.4f} | {error:.4f} |")
    return error


def wrong_transfers(features: Path) -> str:
    rows = read_rows(features)
    own = {row["cluster"]: int(row["feature"][2:]) % ION_MODULUS for row in rows if row["transfer_q_value"] == "NA"}
    wrong = [int(row["feature"][2:]) % ION_MODULUS != own[row["cluster"]]
             for row in rows if row["transfer_q_value"] != "NA"]
    return f"{100 * sum(wrong) / len(wrong):.2f}% of {len(wrong)} accepted transfers are wrong"


def compare(title: str, maps: list[Path], scratch: Path) -> None:
    print(f"\n| {title} | Precision | Recall | 1 - F1 |")
    out = scratch / "out.consensusXML"
    run("ProteoProfiler", in_=maps, out=out, out_features=scratch / "features.tsv", threads=2)
    ours = report("adaptive", out)
    for seconds in (60, 120):
        run("ProteoProfiler", in_=maps, out=out, method="classic", rt_tolerance=seconds, threads=2)
        report(f"classic, {seconds} s", out)
    aligned = [scratch / f"aligned{n}.featureXML" for n in range(len(maps))]
    run("MapAlignerIdentification", in_=maps, out=aligned)
    run("FeatureLinkerUnlabeledKD", in_=aligned, out=out)
    stock = report("MapAlignerIdentification, FeatureLinkerUnlabeledKD", out)
    run("FeatureLinkerUnlabeledQT", in_=aligned, out=out, algorithm__use_identifications=True,
        algorithm__distance_MZ__max_difference=10, algorithm__distance_MZ__unit="ppm")
    stock = min(stock, report("MapAlignerIdentification, FeatureLinkerUnlabeledQT", out))
    print(f"1 - F1 is {ours / stock:.2f} times the stock tools'. {wrong_transfers(scratch / 'features.tsv')}.")


def main(arguments: list[str]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        for noise in (4, 8):
            simulate("feature-maps", scratch / "crowded", rt_noise=noise)
            compare(f"Simulated, RT noise {noise} s", sorted(scratch.glob("crowded*.featureXML")), scratch)
        for data in arguments:
            for zipped in Path(data, "label-free", "proteobench-aif-features").glob("*.featureXML.gz"):
                (scratch / f"real_{zipped.stem}").write_bytes(read_bytes(zipped))
            compare("proteobench-aif-features", sorted(scratch.glob("real_*")), scratch)


if __name__ == "__main__":
    main(sys.argv[1:])
