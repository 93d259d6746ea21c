#!/usr/bin/python3
"""Whole processes on simulated studies, beside OpenMS's stock tools. Arguments: any of peers, growth and large."""

import os
import sys
import tempfile
from pathlib import Path
from typing import Any

from pyquant.programs import command, measure, simulate

Cost = tuple[float, float]


def once(tool: str, **options: Any) -> Cost:
    """Seconds and megabytes. No process pays for another's unwritten data, or for deleting its output."""
    for name, value in options.items():
        if name.startswith("out"):
            for path in value if isinstance(value, list) else [value]:
                path.unlink(missing_ok=True)
    os.sync()
    return measure(command(tool, **options))


def cost(tool: str, repeats: int = 3, threads: int = 2, **options: Any) -> Cost:
    return min(once(tool, threads=threads, **options) for _ in range(repeats))


def in_turn(*costs: Cost) -> Cost:
    return sum(seconds for seconds, _ in costs), max(megabytes for _, megabytes in costs)


def show(job: str, ours: Cost, other: Cost | None = None) -> None:
    ratios = (
        f" {other[0]:.1f} s, {other[1]:.0f} MB | {other[0] / ours[0]:.2f} | {other[1] / ours[1]:.2f} |" if other else ""
    )
    print(f"| {job} | {ours[0]:.2f} s, {ours[1]:.0f} MB |{ratios}", flush=True)


def label_free(folder: Path, runs: int, ions: int) -> dict[str, Any]:
    study = simulate("label-free", folder / "free", samples=runs, ions=ions, table=0)
    return {"in_": f"{study}.consensusXML", "out": folder / "out.consensusXML"}


def feature_maps(folder: Path, maps: int, features: int) -> dict[str, Any]:
    name = f"map{maps}x{features}_"
    simulate("feature-maps", folder / name, maps=maps, features=features)
    return {"in_": sorted(folder.glob(f"{name}*.featureXML")), "out": folder / "out.consensusXML"}


def isobaric(folder: Path, plexes: int, spectra: int) -> dict[str, Any]:
    name = f"plex{plexes}x{spectra}_"
    simulate("isobaric", folder / name, plexes=plexes, channels=10, proteins=spectra // 10, spectra=10, table=0)
    return {"in_": sorted(folder.glob(f"{name}*.consensusXML")), "out": folder / "out.consensusXML"}


def peers(folder: Path) -> None:
    print("| Job | Ours | Peer | Times as fast | Times as frugal |")
    files = label_free(folder, 48, 30000)
    normalizer = cost("ConsensusMapNormalizer", algorithm_type="median", **files)
    quantifier = cost("ProteinQuantifier", in_=files["out"], out=folder / "p.csv")
    exporter = cost("MzTabExporter", in_=files["out"], out=folder / "o.mzTab")
    show("ResponseCorrector", cost("ResponseCorrector", **files), normalizer)
    ours = cost("ResponseCorrector", out_proteins=folder / "p.tsv", out_mztab=folder / "o.mzTab", **files)
    show("With proteins and mzTab", ours, in_turn(normalizer, quantifier, exporter))

    files = feature_maps(folder, 12, 20000)
    aligned = [folder / f"aligned{n}.featureXML" for n in range(12)]
    stock = in_turn(
        cost("MapAlignerIdentification", in_=files["in_"], out=aligned),
        cost("FeatureLinkerUnlabeledKD", in_=aligned, out=files["out"]),
    )
    show("ProteoProfiler", cost("ProteoProfiler", **files), stock)

    files = isobaric(folder, 10, 50000)
    stock = in_turn(*(cost("ProteinQuantifier", in_=plex, out=folder / "p.csv") for plex in files["in_"]))
    show("IsobaricSummarizer", cost("IsobaricSummarizer", out_proteins=folder / "p.tsv", **files), stock)
    show(
        "Without consensusXML out",
        cost("IsobaricSummarizer", in_=files["in_"], out_proteins=folder / "p.tsv"),
        stock,
    )


def growth(folder: Path) -> None:
    print("| Job | First | Second | Times as long | Times the memory |")
    for tool, make, runs, ions in (
        ("ResponseCorrector", label_free, 24, 10000),
        ("ProteoProfiler", feature_maps, 6, 10000),
        ("IsobaricSummarizer", isobaric, 2, 10000),
    ):
        base = cost(tool, **make(folder, runs, ions))
        show(f"{tool}, ten times the ions", base, cost(tool, **make(folder, runs, 10 * ions)))
        files = make(folder, 10 * runs, ions)
        two = cost(tool, **files)
        show(f"{tool}, ten times the runs", base, two)
        show(f"{tool}, then on one thread", two, cost(tool, threads=1, **files))


def large(folder: Path) -> None:
    show("ResponseCorrector, 1,000 runs", cost("ResponseCorrector", 1, **label_free(folder, 1000, 30000)))
    for path in folder.iterdir():
        path.unlink()
    show("ProteoProfiler, 1,250 maps", cost("ProteoProfiler", 1, **feature_maps(folder, 1250, 33000)))


def main() -> None:
    for name in sys.argv[1:] or ["peers", "growth"]:
        with tempfile.TemporaryDirectory() as folder:
            {"peers": peers, "growth": growth, "large": large}[name](Path(folder))


if __name__ == "__main__":
    main()
