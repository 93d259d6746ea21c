#!/usr/bin/python3
"""ProteinAssociator against a loop over lmerTest's lmer, for 10,000 simulated proteins in 406 samples.

Each is timed as a whole process on one thread. The argument limits the proteins that R fits, and its time is then
scaled up.
"""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from pyquant.files import read_rows, write_rows
from pyquant.programs import execute, run

PROTEINS = 10000
LOOP = """
suppressMessages(library(lmerTest))
design <- read.delim("design.tsv")
values <- log2(as.matrix(read.delim("matrix.tsv", row.names = 1, nrows = as.integer(commandArgs(TRUE)))))
p <- apply(values, 1, function(x) coef(summary(lmer(design$y ~ x + (1 | design$Fraction_Group))))[2, 5])
write.table(data.frame(p), "r.tsv", row.names = FALSE, quote = FALSE)
"""


def main(fitted_in_r: int) -> None:
    random = np.random.default_rng(1)
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        plex_effects = random.normal(size=58)
        write_rows(
            scratch / "design.tsv",
            (
                {
                    "Fraction_Group": s // 7 + 1,
                    "Fraction": 1,
                    "Spectra_Filepath": f"p{s // 7}",
                    "Label": s % 7 + 1,
                    "Sample": f"s{s}",
                    "y": random.normal(plex_effects[s // 7]),
                }
                for s in range(406)
            ),
        )
        write_rows(
            scratch / "matrix.tsv",
            (
                {"protein": f"P{p}", **{f"s{s}": f"{v:.6g}" for s, v in enumerate(row)}}
                for p, row in enumerate(random.lognormal(0, 0.3, (PROTEINS, 406)))
            ),
        )
        start = time.perf_counter()
        run(
            "ProteinAssociator",
            in_=scratch / "matrix.tsv",
            design=scratch / "design.tsv",
            outcome="y",
            out=scratch / "o",
        )
        ours = time.perf_counter() - start
        (scratch / "loop.R").write_text(LOOP)
        start = time.perf_counter()
        execute(["Rscript", "loop.R", str(fitted_in_r)], cwd=scratch)
        theirs = (time.perf_counter() - start) * PROTEINS / fitted_in_r
        error = max(
            abs(float(a["p_value"]) / float(b["p"]) - 1)
            for a, b in zip(read_rows(scratch / "o"), read_rows(scratch / "r.tsv"))
        )
        print(
            f"ours {ours:.2f} s, lmer {theirs:.0f} s: {theirs / ours:.0f} times as fast. "
            f"p-values differ by at most {error:.0e} of their size."
        )


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else PROTEINS)
