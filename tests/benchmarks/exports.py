#!/usr/bin/python3
"""Reads other programs' real exports, and checks every intensity against a separate reading of the file."""

import re
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

from pyquant.files import Rows, float_list, number, read_matrix, read_rows, read_xml, user_params, write_rows
from pyquant.programs import run

# The run, the residues, the charge, the intensity and the seconds.
Signal = tuple[str, str, int, float, float]


def residues(sequence: str) -> str:
    text = re.sub(r"^\[[^]]*\]\.|\.\[[^]]*\]$", "", sequence)
    while (bare := re.sub(r"\([^()]*\)|\[[^]]*\]", "", text)) != text:
        text = bare
    return re.sub("[^A-Z]", "", text.upper())


def signals(rows: Rows, columns: str, seconds: float) -> list[Signal]:
    run_, sequence, charge, intensity, time = columns.split()
    return [(r[run_], r[sequence], int(r[charge]), number(r[intensity]), number(r[time]) * seconds) for r in rows]


def skyline(rows: Rows) -> list[Signal]:
    areas = defaultdict(list)
    for row in rows:
        areas[row["File.Name"], row["Peptide.Modified.Sequence"], int(row["Precursor.Charge"])].append(
            number(row["Area"])
        )
    return [(*key, sum(values), 0) for key, values in areas.items()]


def expected_signals(folder: Path) -> Iterable[tuple[str, str, list[Signal]]]:
    name = "diann-report.tsv.gz"
    columns = "Run Modified.Sequence Precursor.Charge Precursor.Quantity RT"
    yield name, "ResponseCorrector", signals(read_rows(folder / name, ","), columns, 60)
    name = "maxquant-evidence.csv.gz"
    columns = "Raw.file Modified.sequence Charge Intensity Retention.time"
    yield name, "ResponseCorrector", signals(read_rows(folder / name, ","), columns, 60)
    name = "skyline-msstats.csv.gz"
    yield name, "ResponseCorrector", skyline(read_rows(folder / name, ","))
    name = "openms-msstatstmt.csv.gz"
    rows = [{**row, "column": f"{row['Run']}/{row['Channel']}"} for row in read_rows(folder / name, ",")]
    yield name, "IsobaricSummarizer", signals(rows, "column PeptideSequence Charge Intensity RetentionTime", 1)
    name = "proteome-discoverer-tmt-psms.csv.gz"
    rows = [
        {**row, "column": f"{row['Spectrum.File']}/{key[11:]}", "value": row[key]}
        for row in read_rows(folder / name, ",")
        for key in row
        if key.startswith("Abundance..")
    ]
    yield name, "IsobaricSummarizer", signals(rows, "column Annotated.Sequence Charge value RT..min.", 60)


def design_in(rows: Rows) -> Rows:
    columns = {"Fraction_Group": "Mixture", "Fraction": "Fraction", "Spectra_Filepath": "Run", "Label": "Channel"}
    return list({(r["Run"], r["Channel"]): {to: r[name] for to, name in columns.items()} for r in rows}.values())


def signals_in(path: Path, tool: str) -> list[Signal]:
    root = read_xml(path)
    columns = {
        m.attrib["id"]: f"{m.get('name')}/{m.attrib['label'].split('_')[-1]}".removesuffix("/label-free")
        for m in root.iter("map")
    }
    found = []
    for element in root.iter("consensusElement"):
        hit = element.find("PeptideIdentification/PeptideHit")
        before = float_list(user_params(element)[f"{tool}:input_intensities"])
        for handle, value in zip(element.iter("element"), before):
            sequence = "" if hit is None else hit.attrib["sequence"]
            found.append(
                (
                    columns[handle.attrib["map"]],
                    sequence,
                    int(element.attrib["charge"]),
                    value,
                    float(handle.attrib["rt"]),
                )
            )
    return found


def comparable(listed: list[Signal]) -> set[tuple[str, str, int, str, str]]:
    return {(r, residues(s), z, f"{value:.5g}", f"{time:.1f}") for r, s, z, value, time in listed if value > 0}


def check_openms_file(path: Path, tool: str, out: Path, **options: Any) -> None:
    run(tool, in_=path, out=out, **options)
    before = [
        sorted(e.iter("element"), key=lambda h: int(h.attrib["map"])) for e in read_xml(path).iter("consensusElement")
    ]
    expected = [float(handle.attrib["it"]) for handles in before for handle in handles]
    np.testing.assert_allclose([signal[3] for signal in signals_in(out, tool)], expected, rtol=1e-7)
    print(f"| {path.name} | {len(expected)} intensities agree |")


def check_sdrf(path: Path, folder: Path) -> None:
    """Gives each row of the SDRF its own intensity, which must come out under that row's sample."""
    rows = [{key.lower(): value for key, value in row.items()} for row in read_rows(path)]
    is_tmt = rows[0]["comment[label]"].startswith("TMT")
    table = [
        {
            "run": row["comment[data file]"],
            "protein": "P",
            "sequence": sequence,
            "charge": 2,
            "rt_seconds": 60,
            "intensity": 1000 * (n + 1),
            **({"spectrum": sequence, "channel": row["comment[label]"][3:]} if is_tmt else {}),
        }
        for n, row in enumerate(rows)
        for sequence in ("AAK", "GGK", "LLK")
    ]
    options: dict[str, Any] = {"method": "median_sweep", "loading": "none"} if is_tmt else {"method": "none"}
    run(
        "IsobaricSummarizer" if is_tmt else "ResponseCorrector",
        in_=write_rows(folder / "t.tsv", table),
        design=path,
        out_proteins=folder / "p.tsv",
        **options,
    )
    matrix = read_matrix(folder / "p.tsv")
    np.testing.assert_allclose(matrix["P"] / matrix["P"][0], np.arange(len(rows)) + 1, rtol=1e-6)
    assert [name.split("_")[0] for name in matrix.columns] == [row["source name"] for row in rows]
    print(f"| {path.name} | {len(rows)} assays agree |")


def main() -> None:
    data = Path(sys.argv[1]) / "formats"
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, "o.consensusXML")
        for name, tool, expected in expected_signals(data):
            options: dict[str, Any] = {"method": "none"} if tool == "ResponseCorrector" else {}
            if "msstatstmt" in name:
                options["design"] = write_rows(Path(folder, "design.tsv"), design_in(read_rows(data / name, ",")))
            run(tool, in_=data / name, out=out, **options)
            ours, theirs = comparable(signals_in(out, tool)), comparable(expected)
            assert ours == theirs, (name, sorted(ours - theirs)[:3], sorted(theirs - ours)[:3])
            print(f"| {name} | {len(ours)} intensities agree |")
        check_openms_file(
            data / "openms3-label-free.consensusXML.gz",
            "ResponseCorrector",
            out,
            design=data / "openms3-one-table.design.tsv",
        )
        check_openms_file(
            data / "openms-tmt10.consensusXML", "IsobaricSummarizer", out, design=data / "openms-tmt10.design.tsv"
        )
        check_openms_file(data / "openms-light-heavy.consensusXML", "InteQuan", out, method="sisquan")
        for path in sorted(data.glob("*.sdrf.tsv")):
            check_sdrf(path, Path(folder))


if __name__ == "__main__":
    main()
