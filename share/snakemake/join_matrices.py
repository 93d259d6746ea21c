"""Puts the protein matrices of independent plexes side by side."""

import csv
from collections.abc import Iterable


def join_matrices(sources: Iterable[str], target: str) -> None:
    assays: list[str] = []
    proteins: dict[str, dict[str, str]] = {}
    for source in sources:
        with open(source, newline="", encoding="utf-8") as file:
            header, *rows = csv.reader(file, delimiter="\t")
        if repeated := set(assays) & set(header[1:]):
            raise ValueError(f"{source} repeats the samples {sorted(repeated)}. List all fractions of a plex together.")
        assays += header[1:]
        for protein, *values in rows:
            proteins.setdefault(protein, {}).update(zip(header[1:], values))
    with open(target, "w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, delimiter="\t", lineterminator="\n")
        writer.writerow(["protein", *assays])
        writer.writerows([name, *(proteins[name].get(assay, "NA") for assay in assays)] for name in sorted(proteins))
