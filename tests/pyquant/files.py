"""Reads and writes the tools' files with none of the tools' own code."""

import csv
import gzip
import xml.etree.ElementTree as ElementTree
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Rows = list[dict[str, str]]


def read_bytes(path: Path | str) -> bytes:
    data = Path(path).read_bytes()
    return gzip.decompress(data) if data[:2] == b"\x1f\x8b" else data


def read_rows(path: Path | str, delimiter: str = "\t") -> Rows:
    return list(csv.DictReader(read_bytes(path).decode("utf-8-sig").splitlines(keepends=True), delimiter=delimiter))


def write_rows(path: Path, rows: Iterable[Mapping[str, Any]], delimiter: str = "\t") -> Path:
    listed = list(rows)
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(listed[0]), delimiter=delimiter, lineterminator="\n")
        writer.writeheader()
        writer.writerows(listed)
    return path


def number(text: str) -> float:
    return np.nan if text in ("NA", "#N/A", "null", "") else float(text)


@dataclass
class Matrix:
    rows: Rows
    columns: list[str]
    values: Array

    @property
    def proteins(self) -> list[str]:
        return [row["protein"] for row in self.rows]

    def __getitem__(self, protein: str) -> Array:
        return np.asarray(self.values[self.proteins.index(protein)])


def read_matrix(path: Path, describing: int = 1) -> Matrix:
    """A protein matrix, or with `describing=4` a peptide matrix."""
    rows = read_rows(path)
    columns = list(rows[0])[describing:]
    return Matrix(rows, columns, np.array([[number(row[c]) for c in columns] for row in rows]))


def read_xml(path: Path | str) -> ElementTree.Element:
    return ElementTree.fromstring(read_bytes(path))


def user_params(node: ElementTree.Element) -> dict[str, str]:
    return {param.attrib["name"]: param.attrib["value"] for param in node.findall("UserParam")}


def float_list(text: str) -> list[float]:
    return [float(part) for part in text.strip("[]").split(",")]
