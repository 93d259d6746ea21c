#!/usr/bin/python3
"""Whole processes on simulated studies, beside fread and OpenMS's tools. Arguments name the parts, as in `PARTS`."""

import os
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any, Callable

from pyquant.cohorts import simulate_cohort
from pyquant.diann import write_reports
from pyquant.programs import command, execute, measure, simulate

Cost = tuple[float, float]


def clear_outputs(options: dict[str, Any]) -> None:
    """No process pays for another's unwritten data, or for deleting its output."""
    for name, value in options.items():
        if name.startswith("out"):
            for path in value if isinstance(value, list) else [value]:
                path.unlink(missing_ok=True)
    os.sync()


def once(tool: str, **options: Any) -> Cost:
    """Seconds and megabytes."""
    clear_outputs(options)
    return measure(command(tool, **options))


def cost(tool: str, repeats: int = 3, threads: int = 2, **options: Any) -> Cost:
    return min(once(tool, threads=threads, **options) for _ in range(repeats))


def in_turn(*costs: Cost) -> Cost:
    return sum(seconds for seconds, _ in costs), max(megabytes for _, megabytes in costs)


def show(job: str, ours: Cost, other: Cost | None = None) -> None:
    ratios = (
        f" {other[0]:.2f} s, {other[1]:.0f} MB | {other[0] / ours[0]:.2f} | {other[1] / ours[1]:.2f} |" if other else ""
    )
    print(f"| {job} | {ours[0]:.2f} s, {ours[1]:.0f} MB |{ratios}", flush=True)


def bare_io(files: dict[str, Any]) -> float:
    """The seconds that it takes only to read a job's inputs, and to get as many bytes as its outputs onto the disk."""
    paths = {name: value if isinstance(value, list) else [value] for name, value in files.items()}
    outputs = [path for name in paths if name.startswith("out") for path in paths[name]]
    buffer, size = bytearray(1 << 20), sum(map(os.path.getsize, outputs))
    os.sync()
    start = time.perf_counter()
    for path in paths["in_"]:
        with open(path, "rb", buffering=0) as source:
            while source.readinto(buffer):
                pass
    with tempfile.TemporaryFile(dir=outputs[0].parent) as target:
        for written in range(0, size, len(buffer)):
            target.write(buffer[: size - written])
        target.flush()
        os.fsync(target.fileno())
        return time.perf_counter() - start


def compare(job: str, tool: str, files: dict[str, Any], peer: Cost) -> None:
    ours = cost(tool, **files)
    show(job, ours, peer)
    print(f"| ... of which reading and writing alone | {bare_io(files):.2f} s |")


def fread(path: Path) -> Cost:
    """The seconds of the call alone, and the megabytes of R."""
    script = "library(data.table); cat(system.time(fread(commandArgs(TRUE), nThread=2, showProgress=FALSE))[3])"
    seconds, kilobytes = execute(["/usr/bin/time", "--format", " %M", "Rscript", "-e", script, str(path)]).split()[-2:]
    return float(seconds), int(kilobytes) / 1024


def best_in_turns(*jobs: Callable[[], Cost]) -> list[Cost]:
    """A shared host changes its speed from minute to minute, so jobs that are compared take turns."""
    return [min(costs) for costs in zip(*([job() for job in jobs] for _ in range(5)))]


def long_table(folder: Path, runs: int, ions: int, **settings: float) -> dict[str, Any]:
    study = simulate("label-free", folder / f"table{runs}", samples=runs, ions=ions, map=0, **settings)
    return {"in_": Path(f"{study}.tsv"), "design": f"{study}.design.tsv"}


def tables(folder: Path) -> None:
    print("| Job | Ours | fread, the call alone | Times as fast | Times as frugal |")
    small = long_table(folder, 100, 20000, missing=0.2) | {"out_proteins": folder / "p.tsv"}
    large = small | long_table(folder, 70, 50000, missing=0.2)
    text, parquet = folder / "report.tsv", folder / "report.parquet"
    write_reports(large["in_"], text, parquet)
    for files, paths in ((small, [small["in_"]]), (large, [text, parquet])):
        jobs = [partial(once, "ResponseCorrector", threads=2, **files | {"in_": path}) for path in paths]
        peer, *costs = best_in_turns(partial(fread, paths[0]), *jobs)
        for path, ours in zip(paths, costs):
            show(f"{path.name} of {os.path.getsize(path) / 1e6:.0f} MB", ours, peer)
            print(f"| ... of which reading and writing alone | {bare_io(files | {'in_': path}):.2f} s |")


def cohort(folder: Path) -> None:
    print("| Job | 1,000 runs | 10,000 runs | Times as long | Times the memory |")
    costs = []
    for runs in (1000, 10000):
        files = long_table(folder, runs, 5000, biological_sd=0.2)
        files["out_mztab"] = folder / "study.mzTab"
        hits: dict[str, Any] = {"in_": files["out_mztab"], "design": files["design"], "out": folder / "hits.tsv"}
        costs.append(in_turn(cost("ResponseCorrector", 2, **files), cost("ProteinComparator", 2, **hits)))
    show("A table of 5,000 ions to its hit list", *costs)
    print(f"| ... of which reading and writing alone | {bare_io(files) + bare_io(hits):.2f} s |")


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
    compare("ResponseCorrector", "ResponseCorrector", files, normalizer)
    files |= {"out_proteins": folder / "p.tsv", "out_mztab": folder / "o.mzTab"}
    compare("With proteins and mzTab", "ResponseCorrector", files, in_turn(normalizer, quantifier, exporter))

    files = feature_maps(folder, 12, 20000)
    aligned = [folder / f"aligned{n}.featureXML" for n in range(12)]
    stock = in_turn(
        cost("MapAlignerIdentification", in_=files["in_"], out=aligned),
        cost("FeatureLinkerUnlabeledKD", in_=aligned, out=files["out"]),
    )
    compare("ProteoProfiler", "ProteoProfiler", files, stock)

    files = isobaric(folder, 10, 50000)
    stock = in_turn(*(cost("ProteinQuantifier", in_=plex, out=folder / "p.csv") for plex in files["in_"]))
    proteins = {"in_": files["in_"], "out_proteins": folder / "p.tsv"}
    compare("IsobaricSummarizer", "IsobaricSummarizer", files | proteins, stock)
    compare("Without consensusXML out", "IsobaricSummarizer", proteins, stock)


def growth(folder: Path) -> None:
    print("| Job | First | Second | Times as long | Times the memory |")
    for tool, make, runs, ions in (
        ("ResponseCorrector", label_free, 24, 10000),
        ("ProteoProfiler", feature_maps, 6, 10000),
        ("IsobaricSummarizer", isobaric, 2, 10000),
    ):
        base = cost(tool, **make(folder, runs, ions))
        show(f"{tool}, ten times the ions", base, cost(tool, **make(folder, runs, 10 * ions)))
        show(f"{tool}, ten times the runs", base, cost(tool, **make(folder, 10 * runs, ions)))


def twins(tool: str, files: dict[str, Any]) -> Cost:
    """Two independent processes at once, with one thread each. They show what two cores can give."""
    second = {
        name: value.with_name(f"twin_{value.name}") if name.startswith("out") else value
        for name, value in files.items()
    }
    for own in (files, second):
        clear_outputs(own)
    with ThreadPoolExecutor(2) as pool:
        return max(pool.map(measure, [command(tool, threads=1, **own) for own in (files, second)]))


def threads(folder: Path) -> None:
    print("| Job | Two threads | One | Times as long | Times the memory |")
    spectra = simulate_cohort(folder, 12000, 900)
    areas = simulate("targeted", folder / "srm", subjects=2000, aliquots=3)
    plexes = isobaric(folder, 20, 10000)
    proteins = {"out_proteins": folder / "p.tsv"}
    jobs: list[tuple[str, dict[str, Any]]] = [
        ("ResponseCorrector", long_table(folder, 100, 20000, missing=0.2) | proteins),
        ("ResponseCorrector", label_free(folder, 240, 10000)),
        ("ProteoProfiler", feature_maps(folder, 60, 10000)),
        ("IsobaricSummarizer", plexes),
        ("IsobaricSummarizer", {"in_": plexes["in_"]} | proteins),
        ("IonExtractor", {"in_": spectra.spectra, "ids": spectra.ids, "out": folder / "out.consensusXML"}),
        ("InteQuan", {"in_": f"{areas}.tsv", "design": f"{areas}.design.tsv", **proteins}),
    ]
    for tool, files in jobs:
        alone = [partial(once, tool, threads=count, **files) for count in (2, 1)]
        two, one, both = best_in_turns(*alone, partial(twins, tool, files))
        show(f"{tool}, to {'consensusXML' if 'out' in files else 'proteins'}", two, one)
        print(f"| ... two processes of one thread give | {2 * one[0] / both[0]:.2f} |")


def large(folder: Path) -> None:
    show("ResponseCorrector, 1,000 runs", cost("ResponseCorrector", 1, **label_free(folder, 1000, 30000)))
    for path in folder.iterdir():
        path.unlink()
    show("ProteoProfiler, 1,250 maps", cost("ProteoProfiler", 1, **feature_maps(folder, 1250, 33000)))


PARTS = {part.__name__: part for part in (tables, peers, threads, growth, cohort, large)}


def main() -> None:
    for name in sys.argv[1:] or list(PARTS)[:-1]:
        with tempfile.TemporaryDirectory() as folder:
            PARTS[name](Path(folder))


if __name__ == "__main__":
    main()
