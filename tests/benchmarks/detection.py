#!/usr/bin/python3
"""ProteoProfileDetector against FeatureFinderMultiplex on OpenMS's BSA runs, and against simulated truth."""

import tempfile
from pathlib import Path

import numpy as np

from pyquant.files import Array, read_xml
from pyquant.programs import EXAMPLES, command, measure
from pyquant.spectra import read_features, score_detection, simulate_run

CHANCE_SHIFT = 7.37
TOOLS: dict[str, dict[str, str]] = {
    "ProteoProfileDetector": {},
    "FeatureFinderMultiplex": {"algorithm__labels": "[]", "algorithm__intensity_cutoff": "100"},
}


def precursors(path: Path) -> Array:
    """Time, m/z and charge of each MS2 scan."""
    spectra = (
        {term.get("accession"): term.get("value") for term in spectrum.iterfind(".//{*}cvParam")}
        for spectrum in read_xml(path).iterfind(".//{*}spectrum")
    )
    return np.array(
        [
            [float(terms.get(a) or 0) for a in ("MS:1000016", "MS:1000744", "MS:1000041")]
            for terms in spectra
            if terms["MS:1000511"] == "2"
        ]
    )


def explained(scans: Array, features: Array, shift: float) -> int:
    return int(
        (
            (np.abs(features[:, 1] / (scans[:, 1, None] + shift) - 1) <= 10e-6)
            & (features[:, 3] == scans[:, 2, None])
            & (np.abs(features[:, 0] - scans[:, 0, None]) <= 30)
        )
        .any(axis=1)
        .sum()
    )


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        out, simulated = Path(folder, "o.featureXML"), Path(folder, "run.mzML")
        print("| Run | Tool | Features | Precursors explained, less chance | Seconds |")
        for source in sorted((EXAMPLES / "BSA").glob("*.mzML")):
            scans = precursors(source)
            for tool, options in TOOLS.items():
                seconds, _ = measure(command(tool, in_=source, out=out, threads=2, **options))
                features = read_features(out)
                count = explained(scans, features, 0) - explained(scans, features, CHANCE_SHIFT)
                print(f"| {source.stem} | {tool} | {len(features)} | {count} of {len(scans)} | {seconds:.2f} |")
        print("| Simulated | Found | False | Slope of the areas | Correlation | Peak MB |")
        cases = [(f"profile, seed {seed}", True, 300, seed) for seed in range(1, 9)]
        for name, profile, length, seed in [
            *cases,
            ("centroided", False, 1200, 1),
            ("ten times as long", False, 12000, 1),
        ]:
            planted = simulate_run(simulated, 2 * length, length, profile, seed)
            _, megabytes = measure(command("ProteoProfileDetector", in_=simulated, out=out, threads=2))
            scores = score_detection(planted, read_features(out)) if length < 2000 else [np.nan] * 4
            print(f"| {name} |", " | ".join(f"{score:.3f}" for score in scores), f"| {megabytes:.0f} |")


if __name__ == "__main__":
    main()
