"""ProteinComparator on spike-in sets, beside limma on our protein matrix, and on studies with no change."""

import itertools
import sys
import tempfile
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np

from pyquant.files import Rows, read_matrix, read_rows, write_rows
from pyquant.hits import NULL_STUDIES, IonStudy, column, groups, null_rates, partial_auc
from pyquant.programs import command, execute, measure, run

SCORES = "AUC %.3f, %d true, %.3f false"
LIMMA = """
a <- commandArgs(TRUE); x <- log2(as.matrix(read.delim(a[1], row.names = 1, check.names = FALSE)))
d <- read.delim(a[2]); d <- d[match(colnames(x), d$Sample), ]; level <- relevel(factor(d$MSstats_Condition), a[4])
m <- if (is.null(d$lab)) model.matrix(~level) else model.matrix(~level + factor(d$lab))
t <- limma::topTable(limma::eBayes(limma::lmFit(x, m)), paste0("level", a[3]), Inf)
write.table(data.frame(protein = rownames(t), log2_fold_change = t$logFC, p_value = t$P.Value, q_value = t$adj.P.Val),
            a[5], sep = "\\t", row.names = FALSE)
"""


class SpikeIn:
    def __init__(self, stem: Path, work: Path) -> None:
        self.stem, self.work, self.design = stem, work, Path(f"{stem}.design.tsv")
        self.classes = {row["protein"]: row["class"] for row in read_rows(f"{stem}.truth.tsv")}
        ions = [row for row in read_rows(f"{stem}.tsv.gz") if row["protein"] in self.classes]
        owners = defaultdict(set)
        for row in ions:
            owners[row["sequence"]].add(row["protein"])
        self.ions = [row for row in ions if len(owners[row["sequence"]]) == 1 and float(row["intensity"] or 0) > 0]
        self.classes = {row["protein"]: self.classes[row["protein"]] for row in self.ions}
        self.batch = {"batch": "lab"} if "lab" in read_rows(self.design)[0] else {}

    def quantify(self, biological_sd: float) -> None:
        chance = np.random.default_rng(1)
        spread = {protein: biological_sd * chance.lognormal(0, 0.4) for protein in self.classes}
        factors = {(protein, name): 2 ** chance.normal(0, sd)
                   for name in sorted({row["run"] for row in self.ions}) for protein, sd in spread.items()}
        table = write_rows(self.work / "ions.tsv", (
            {**row, "intensity": float(row["intensity"]) * factors[row["protein"], row["run"]]} for row in self.ions))
        run("ResponseCorrector", in_=table, design=self.design, min_peptides=1, out_peptides=self.work / "peptides.tsv",
            out_proteins=self.work / "proteins.tsv")

    def hits(self, tester: str, case: str, control: str) -> Rows:
        out = self.work / "hits.tsv"
        if tester == "limma":
            execute(["Rscript", "-e", LIMMA.strip().replace(",\n", ",").replace("\n", ";"),
                     *map(str, (self.work / "proteins.tsv", self.design, case, control, out))])
        else:
            options: dict[str, Any] = {"case": case, "control": control, **self.batch}
            run(tester, in_=self.work / "peptides.tsv", design=self.design, out=out, **options)
        return [row for row in read_rows(out) if row["p_value"] != "NA"]

    def score(self, tester: str) -> tuple[float, int, float]:
        """The partial AUC, the true calls, and the share of the calls that are false."""
        signs: dict[tuple[str, str], dict[str, float]] = defaultdict(dict)
        for row in read_rows(f"{self.stem}.contrasts.tsv"):
            signs[row["case"], row["control"]][row["class"]] = float(row["sign"])
        tests, changed = [], 0
        for (case, control), sign in signs.items():
            changed += sum(sign.get(name, 0) != 0 for name in self.classes.values())
            tests += [(float(row["p_value"]), float(row["q_value"]) < 0.05,
                       float(row["log2_fold_change"]) * sign.get(self.classes[row["protein"]], 0) > 0)
                      for row in self.hits(tester, case, control)]
        tests.sort(key=lambda test: test[0])
        called = np.array([test[1] for test in tests])
        right = np.array([test[2] for test in tests])
        area = partial_auc(right, changed, len(signs) * len(self.classes) - changed)
        return area, int(np.sum(called & right)), float(np.sum(called & ~right) / max(np.sum(called), 1))

    def null_lists(self) -> list[Rows]:
        """Labels that cut across the real conditions, which are the batches."""
        rows, lists = read_rows(self.design), []
        blocks = [row["MSstats_Condition"] + row.get("lab", "") for row in rows]
        members = [[n for n, block in enumerate(blocks) if block == name] for name in sorted(set(blocks))]
        chance = np.random.default_rng(1)
        picks = {tuple(sorted(itertools.chain(*(chance.permutation(own)[:(len(own) + k % 2) // 2]
                                                for k, own in enumerate(members))))) for _ in range(30)}
        for pick in sorted(picks):
            design = write_rows(self.work / "null.tsv", (
                {**row, "arm": "x" if n in pick else "y", "block": blocks[n]} for n, row in enumerate(rows)))
            run("ProteinComparator", in_=self.work / "peptides.tsv", design=design, condition="arm", batch="block",
                out=self.work / "hits.tsv")
            lists.append(read_rows(self.work / "hits.tsv"))
        return lists


def spike_ins(folder: Path, work: Path) -> None:
    scores = defaultdict(list)
    for path in sorted(folder.glob("label-free/*.contrasts.tsv")):
        study = SpikeIn(Path(str(path).removesuffix(".contrasts.tsv")), work)
        for sd in (0.3, 0):
            study.quantify(sd)
            for tester in ("ProteinComparator", "limma"):
                scores[tester, sd].append(study.score(tester))
                print(study.stem.name, tester, f"added SD {sd}:", SCORES % scores[tester, sd][-1])
        print(study.stem.name, "permuted: p under 0.05 %.3f, any call %.2f" % null_rates(study.null_lists()))
    for (tester, sd), own in scores.items():
        print("mean", tester, f"added SD {sd}:", SCORES % tuple(np.mean(own, axis=0)))


def isobaric(stem: Path, work: Path) -> None:
    design = f"{stem}.design.tsv"
    run("IsobaricSummarizer", in_=f"{stem}.tsv.gz", design=design, out_peptides=work / "peptides.tsv")
    run("ProteinComparator", in_=work / "peptides.tsv", design=design, out=work / "hits.tsv")
    classes = {row["protein"]: row["class"] for row in read_rows(f"{stem}.truth.tsv")}
    background = max(set(classes.values()), key=list(classes.values()).count)
    hits = [row for row in read_rows(work / "hits.tsv") if row["protein"] in classes]
    spiked = np.array([classes[row["protein"]] != background for row in hits])
    called = column(hits, "q_value") < 0.05
    print(stem.name, f"{np.sum(called & spiked)} of {spiked.sum()} spiked, {np.mean(~spiked[called]):.3f} false")


def simulated(work: Path) -> None:
    for name, settings in NULL_STUDIES.items():
        lists = [IonStudy(**settings, proteins=1000, seed=seed).hits(work) for seed in range(100)]
        print(f"simulated, {name}:", "p under 0.05 %.3f, any call %.2f" % null_rates(lists))


def speed(work: Path) -> None:
    for proteins, samples in ((10000, 100), (1000, 100), (1000, 1000)):
        files = IonStudy(groups(a=samples // 2, b=samples // 2), proteins, ions=8).write(work)
        print(read_matrix(files["in_"], 4).values.shape,
              "%.2f s, %d MB" % measure(command("ProteinComparator", **files, out=work / "hits.tsv", threads=2)))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        if len(sys.argv) > 1:
            spike_ins(Path(sys.argv[1]), Path(scratch))
            isobaric(Path(sys.argv[1]) / "isobaric" / "lmb-hye-tmt", Path(scratch))
        simulated(Path(scratch))
        speed(Path(scratch))
