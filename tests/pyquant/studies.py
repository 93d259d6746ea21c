"""Small simulated studies as rows, for tests that plant one fault."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from pyquant.files import Matrix, write_rows

RUNS = ["c1", "c2", "c3", "t1", "t2", "t3"]
CHANNELS = ["126", "127", "128", "129", "130", "131"]
Table = list[dict[str, Any]]


def sequence_of(number: int) -> str:
    return "".join("ADEFGHLPSV"[int(digit)] for digit in f"{number:07d}") + "K"


def label_free_rows(changes: Mapping[int, float] = {}, levels: Mapping[int, float] = {},
                    peptides: Mapping[int, int] = {}, runs: Sequence[str] = RUNS, mz_slope: float = 0,
                    proteins: int = 200, biological_sd: float = 0, seed: int = 1) -> Table:
    """Proteins P0, P1, ... of four peptides. `changes` are log2 in the runs whose names start with t."""
    chance, rows, serial = np.random.default_rng(seed), [], 0
    loading = chance.normal(0, 0.3, len(runs))
    treated = np.array([name[0] == "t" for name in runs])
    for p in range(proteins):
        amounts = levels.get(p, chance.normal(20, 1.5)) + loading + changes.get(p, 0) * treated
        amounts += chance.normal(0, biological_sd, len(runs))
        for _ in range(peptides.get(p, 4)):
            rt, mz = chance.uniform(300, 3000), chance.uniform(400, 900)
            logs = amounts + chance.normal(0, 1) + chance.normal(0, 0.08, len(runs)) + treated * mz_slope * mz / 500
            rows += [{"run": name, "protein": f"P{p}", "sequence": sequence_of(serial), "charge": 2, "rt_seconds": rt,
                      "mz": mz, "intensity": 2**value} for name, value in zip(runs, logs)]
            serial += 1
    return rows


def label_free_design(folder: Path, runs: Sequence[str] = RUNS) -> Path:
    return write_rows(folder / "design.tsv", (
        {"Fraction_Group": n, "Fraction": 1, "Spectra_Filepath": name, "Sample": name,
         "Condition": "treated" if name[0] == "t" else "control"} for n, name in enumerate(runs, 1)))


def change_of(matrix: Matrix, protein: str) -> float:
    logs, treated = np.log2(matrix[protein]), np.array([name[0] == "t" for name in matrix.columns])
    return float(np.nanmean(logs[treated]) - np.nanmean(logs[~treated]))


def reporter_rows(conditions: Sequence[Sequence[str]], changes: Mapping[tuple[str, str], float], proteins: int = 60,
                  seed: int = 1) -> Table:
    """A TMT6 plex for each list of conditions, with four spectra a protein. `changes` are log2."""
    chance, rows = np.random.default_rng(seed), []
    for plex, own in enumerate(conditions, 1):
        loading = chance.normal(0, 0.3, len(own))
        for spectrum in range(4 * proteins):
            protein, level = f"P{spectrum // 4}", chance.normal(15, 1.5)
            rows += [{"run": f"plex{plex}", "spectrum": spectrum, "protein": protein, "sequence": sequence_of(spectrum),
                      "charge": 2, "channel": channel,
                      "intensity": 2 ** chance.normal(level + load + changes.get((protein, condition), 0), 0.05)}
                     for channel, condition, load in zip(CHANNELS, own, loading)]
    return rows


def plex_design(folder: Path, conditions: Sequence[Sequence[str]]) -> Path:
    return write_rows(folder / "design.tsv", (
        {"Fraction_Group": plex, "Fraction": 1, "Spectra_Filepath": f"plex{plex}", "Label": label,
         "Sample": f"s{plex}_{label}", "Condition": condition}
        for plex, own in enumerate(conditions, 1) for label, condition in enumerate(own, 1)))
