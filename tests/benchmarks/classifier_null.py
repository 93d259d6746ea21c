#!/usr/bin/python3
"""PanelEvaluator on 2,000 simulated proteins of pure noise in 80 samples. The argument is the number of seeds."""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from pyquant.files import read_rows, write_rows
from pyquant.programs import run


def main(seeds: int) -> None:
    results, seconds = [], []
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        design = write_rows(
            scratch / "d.tsv",
            (
                {"Fraction_Group": s + 1, "Fraction": 1, "Spectra_Filepath": f"s{s}", "class": "ab"[s % 2]}
                for s in range(80)
            ),
        )
        for seed in range(seeds):
            values = np.random.default_rng(seed).lognormal(0, 0.3, (2000, 80))
            write_rows(
                scratch / "m.tsv",
                (
                    {"protein": f"P{p}", **{f"s{s}": f"{v:.5g}" for s, v in enumerate(row)}}
                    for p, row in enumerate(values)
                ),
            )
            start = time.perf_counter()
            run(
                "PanelEvaluator",
                in_=scratch / "m.tsv",
                design=design,
                class_="class",
                positive="b",
                out=scratch / "o.tsv",
                threads=2,
            )
            seconds.append(time.perf_counter() - start)
            results += read_rows(scratch / "o.tsv")
    aucs = [float(row["auc"]) for row in results]
    print(f"Mean AUC {np.mean(aucs):.3f}, SD {np.std(aucs):.3f}. 10,000 splits take {np.median(seconds):.1f} s.")
    for name in ("auc", "overconfident_delong_auc"):
        covered = np.mean([float(row[f"{name}_low"]) <= 0.5 <= float(row[f"{name}_high"]) for row in results])
        print(f"The interval of {name} covers 0.5 for {100 * covered:.0f}% of {seeds} seeds.")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 200)
