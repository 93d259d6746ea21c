"""Dresses a simulated long table as a DIA-NN 1.8 report with all its columns, as text and as Parquet."""

import importlib
import sys
from pathlib import Path
from typing import Any

import numpy as np

from pyquant.programs import BUILD

COLUMNS = """File.Name Run Protein.Group Protein.Ids Protein.Names Genes PG.Quantity PG.Normalised PG.MaxLFQ
Genes.Quantity Genes.Normalised Genes.MaxLFQ Genes.MaxLFQ.Unique Modified.Sequence Stripped.Sequence Precursor.Id
Precursor.Charge Q.Value PEP Global.Q.Value Protein.Q.Value PG.Q.Value Global.PG.Q.Value GG.Q.Value Translated.Q.Value
Proteotypic Precursor.Quantity Precursor.Normalised Precursor.Translated Translated.Quality Ms1.Translated
Quantity.Quality RT RT.Start RT.Stop iRT Predicted.RT Predicted.iRT First.Protein.Description Lib.Q.Value Lib.PG.Q.Value
Ms1.Profile.Corr Ms1.Area Evidence Spectrum.Similarity Averagine Mass.Evidence CScore Decoy.Evidence Decoy.CScore
Fragment.Quant.Raw Fragment.Quant.Corrected Fragment.Correlations MS2.Scan IM iIM Predicted.IM Predicted.iIM""".split()


def arrow(part: str = "") -> Any:
    """The pyarrow that the build has fetched."""
    sys.path.append(str(BUILD / "arrow"))
    return importlib.import_module("pyarrow" + part)


def report_of(rows: Any, random: np.random.Generator) -> Any:
    """The rows of one run. Columns that no tool reads get random numbers of the usual length."""
    run, protein, sequence = (rows[name].cast("string") for name in ("run", "protein", "sequence"))

    def joined(*parts: Any) -> Any:
        return arrow(".compute").binary_join_element_wise(*parts, "")

    def filler(name: str) -> Any:
        if name.startswith("Fragment"):
            return ["".join(f"{value:.6g};" for value in random.uniform(0, 1e5, 6))] * len(rows)
        return random.uniform(0, 0.009 if "Q.Value" in name else 100, len(rows)).round(6).astype(np.float32)

    known = {
        "File.Name": joined("D:/data/cohort/", run, ".raw"),
        "Run": run,
        **dict.fromkeys(["Protein.Group", "Protein.Ids", "Genes"], protein),
        "Protein.Names": joined(protein, "_HUMAN"),
        "First.Protein.Description": joined("Simulated protein ", protein),
        **dict.fromkeys(["Modified.Sequence", "Stripped.Sequence"], sequence),
        "Precursor.Id": joined(sequence, rows["charge"].cast("string")),
        "Precursor.Charge": rows["charge"],
        "Precursor.Quantity": rows["intensity"].to_numpy().astype(np.float32),
        "RT": (rows["rt_seconds"].to_numpy() / 60).astype(np.float32),
    }
    return arrow().table({name: known[name] if name in known else filler(name) for name in COLUMNS})


def write_reports(source: Path, text: Path, parquet: Path) -> None:
    csv = arrow(".csv")
    table = csv.read_csv(source, parse_options=csv.ParseOptions(delimiter="\t")).sort_by("run")
    random, start, stored = np.random.default_rng(1), 0, None
    with text.open("wb") as file:
        file.write("\t".join(COLUMNS).encode() + b"\n")
        for run in table["run"].value_counts().to_pylist():
            report = report_of(table.slice(start, run["counts"]), random)
            start += run["counts"]
            csv.write_csv(report, file, csv.WriteOptions(include_header=False, delimiter="\t", quoting_style="none"))
            stored = stored or arrow(".parquet").ParquetWriter(parquet, report.schema)
            stored.write_table(report)
    assert stored, f"{source} has no rows"
    stored.close()
