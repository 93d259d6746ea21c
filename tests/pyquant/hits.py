"""Simulated studies for ProteinComparator, and the scores of a hit list."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from pyquant.files import Array, Rows, number, read_rows, write_rows
from pyquant.programs import run
from pyquant.studies import sequence_of


@dataclass
class IonStudy:
    """A peptide matrix. Proteins differ in their biological scatter, and weak ions are noisier and more often lost."""

    samples: Sequence[Mapping[str, Any]]
    proteins: int = 400
    ions: int = 0  # A protein. By default from 1 to about 20.
    biological_sd: float = 0.2
    detection_limit: float = 17
    shared_sd: Mapping[str, float] = field(default_factory=dict)  # What the samples of a factor's level have in common.
    changes: Mapping[int, Sequence[float]] = field(default_factory=dict)  # log2, by protein and sample.
    seed: int = 1

    def levels(self, factor: str) -> Any:
        return np.unique([str(sample.get(factor)) for sample in self.samples], return_inverse=True)[1]

    def logs(self) -> tuple[Any, Array]:
        chance, shape = np.random.default_rng(self.seed), (self.proteins, len(self.samples))
        amounts = chance.normal(size=shape) * self.biological_sd * chance.lognormal(0, 0.4, (self.proteins, 1))
        amounts += chance.normal(20, 1.5, (self.proteins, 1))
        for factor, sd in self.shared_sd.items():
            amounts += chance.normal(0, sd, shape)[:, self.levels(factor)]
        for protein, change in self.changes.items():
            amounts[protein] += change
        owner = np.repeat(np.arange(self.proteins), self.ions or chance.geometric(0.22, self.proteins))
        logs = amounts[owner] + chance.normal(0, 1.5, (len(owner), 1))
        logs += chance.standard_t(6, logs.shape) * np.clip(0.15 * 2 ** ((20 - logs) / 4), 0.04, 0.6)
        seen = logs + chance.logistic(0, 1, logs.shape) > self.detection_limit
        if "Label" in self.samples[0]:
            seen = (chance.random(logs.shape) < 0.7)[:, self.levels("Fraction_Group")]
        return owner, np.where(seen, logs, np.nan)

    def write(self, folder: Path) -> dict[str, Path]:
        """Returns the options that name its files."""
        names = [f"s{n}" for n in range(len(self.samples))]
        owner, logs = self.logs()
        with (folder / "ions.tsv").open("w") as file:
            print("protein", "sequence", "charge", "unique", *names, sep="\t", file=file)
            for ion, values in enumerate((2**logs).tolist()):
                cells = "\t".join(f"{value:.7g}" for value in values).replace("nan", "NA")
                print(f"P{owner[ion]}", sequence_of(ion), 2, 1, cells, sep="\t", file=file)
        write_rows(folder / "design.tsv", (
            {"Fraction_Group": n + 1, "Fraction": 1, "Spectra_Filepath": f"run{sample.get('Fraction_Group', n)}",
             "Sample": name, **sample} for n, (name, sample) in enumerate(zip(names, self.samples))))
        return {"in_": folder / "ions.tsv", "design": folder / "design.tsv"}

    def hits(self, folder: Path, **options: Any) -> Rows:
        run("ProteinComparator", 0, **self.write(folder), out=folder / "hits.tsv", **options)
        return read_rows(folder / "hits.tsv")


def groups(**sizes: int) -> list[dict[str, Any]]:
    return [{"Condition": name} for name, size in sizes.items() for _ in range(size)]


def pairs(count: int) -> list[dict[str, Any]]:
    return [{"Condition": name, "Subject": f"donor{n}"} for n in range(count) for name in ("control", "treated")]


def plexes(*treated: int) -> list[dict[str, Any]]:
    """Plexes of six channels, with so many treated samples in each."""
    return [{"Fraction_Group": plex, "Label": n + 1, "Condition": "treated" if n < count else "control"}
            for plex, count in enumerate(treated, 1) for n in range(6)]


NULL_STUDIES: dict[str, dict[str, Any]] = {
    "3 against 3": {"samples": groups(control=3, treated=3)},
    "4 against 12": {"samples": groups(control=4, treated=12), "biological_sd": 0.4},
    "a third missing": {"samples": groups(control=5, treated=5), "biological_sd": 0.5, "detection_limit": 19},
    "6 pairs": {"samples": pairs(6), "shared_sd": {"Subject": 0.6}},
    "3 unequal plexes": {"samples": plexes(1, 3, 5), "shared_sd": {"Fraction_Group": 1}},
}


def column(rows: Rows, name: str) -> Array:
    return np.array([number(row[name]) for row in rows])


def null_rates(lists: Sequence[Rows]) -> tuple[float, float]:
    """The share of p-values under 0.05, and the share of the lists with any q-value under it."""
    p_values = np.concatenate([column(rows, "p_value") for rows in lists])
    return (float(np.mean(p_values[~np.isnan(p_values)] < 0.05)),
            float(np.mean([np.any(column(rows, "q_value") < 0.05) for rows in lists])))


def partial_auc(right_in_order: Any, changed: int, unchanged: int) -> float:
    """The area under the ROC curve up to 5% false positives, over 0.05."""
    true, false = np.cumsum(right_in_order), np.cumsum(~right_in_order)
    return float(np.mean([true[false <= x].max(initial=0) for x in np.linspace(0, 0.05 * unchanged, 201)]) / changed)
