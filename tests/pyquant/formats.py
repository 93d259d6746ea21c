"""Checks outputs against the rules of their formats, and against OpenMS's own readers."""

import re
from pathlib import Path

from pyquant.files import Rows
from pyquant.programs import BUILD, execute, run

PARAMETER = re.compile(r'\[[^,]*,[^,]*, ?("[^"]*"|[^,"]+), ?("[^"]*"|[^,"]*)\]')
REQUIRED_COLUMNS = {
    "PRT": "accession description taxid species database database_version search_engine "
           "best_search_engine_score[1] ambiguity_members modifications protein_coverage".split(),
    "PEP": "sequence accession unique database database_version search_engine best_search_engine_score[1] "
           "modifications retention_time retention_time_window charge mass_to_charge".split(),
}


def check_consensus_xml(path: Path, quantify: bool = True) -> None:
    assert "Success" in run("XMLValidator", in_=path)
    assert "Number of consensus features" in run("FileInfo", in_=path)
    if quantify:
        proteins = path.with_suffix(".quantified.csv")
        run("ProteinQuantifier", in_=path, out=proteins, top=0)
        assert sum(not line.startswith("#") for line in proteins.read_text().splitlines()) > 1


def _indices(metadata: dict[str, str], name: str) -> list[int]:
    found = sorted({int(match[1]) for key in metadata if (match := re.match(rf"{name}\[(\d+)\]", key))})
    assert found == list(range(1, len(found) + 1)), f"{name} must count from 1"
    return found


def _check_references(metadata: dict[str, str], key: str, target: str) -> None:
    for reference in metadata[key].split(","):
        match = re.fullmatch(rf"{target}\[(\d+)\]", reference.strip())
        assert match and int(match[1]) in _indices(metadata, target), f"{key} refers to {reference}"


def _check_metadata(metadata: dict[str, str]) -> None:
    assert (metadata["mzTab-version"], metadata["mzTab-type"]) == ("1.0.0", "Quantification")
    assert metadata["mzTab-mode"] == "Summary" and metadata["description"]
    for key in ("fixed_mod[1]", "variable_mod[1]", "software[1]", "quantification_method"):
        assert PARAMETER.fullmatch(metadata[key]), key
    for name in ("ms_run", "assay", "study_variable"):
        assert _indices(metadata, name)
    for n in _indices(metadata, "ms_run"):
        assert re.fullmatch(r"\w+://\S+", metadata[f"ms_run[{n}]-location"])
    for n in _indices(metadata, "assay"):
        _check_references(metadata, f"assay[{n}]-ms_run_ref", "ms_run")
    for n in _indices(metadata, "study_variable"):
        assert metadata[f"study_variable[{n}]-description"]
        _check_references(metadata, f"study_variable[{n}]-assay_refs", "assay")


def _check_section(metadata: dict[str, str], code: str, header: list[str], rows: Rows) -> None:
    name = {"PRT": "protein", "PEP": "peptide"}[code]
    assert PARAMETER.fullmatch(metadata[f"{name}_search_engine_score[1]"])
    assert PARAMETER.fullmatch(metadata[f"{name}-quantification_unit"])
    abundances = [f"{name}_abundance_assay[{n}]" for n in _indices(metadata, "assay")]
    abundances += [f"{name}_abundance_{statistic}study_variable[{n}]" for n in _indices(metadata, "study_variable")
                   for statistic in ("", "stdev_", "std_error_")]
    assert set(REQUIRED_COLUMNS[code] + abundances) <= set(header) and len(set(header)) == len(header)
    for column in set(header) - {*REQUIRED_COLUMNS[code], *abundances, "spectra_ref"}:
        assert re.fullmatch(r"opt_(global|assay\[\d+\])_[\w\-\[\]:]+", column), column
    site = r"\d+-(UNIMOD:\d+|CHEMMOD:[+-]?[\d.]+)"
    for row in rows:
        assert all(row[column] == "null" or float(row[column]) >= 0 for column in abundances)
        assert re.fullmatch(rf"null|{site}(,{site})*", row["modifications"])


def check_mztab(path: Path) -> tuple[dict[str, str], Rows, Rows]:
    """Returns the metadata, the proteins and the peptides."""
    metadata: dict[str, str] = {}
    headers: dict[str, list[str]] = {}
    tables: dict[str, Rows] = {"PRT": [], "PEP": []}
    for line in filter(None, path.read_text(encoding="utf-8").split("\n")):
        code, *cells = line.split("\t")
        assert all(cells), f"an empty cell in {line}"
        if code == "MTD":
            assert len(cells) == 2 and cells[0] not in metadata and not headers
            metadata[cells[0]] = cells[1]
        elif code in ("PRH", "PEH"):
            headers[{"PRH": "PRT", "PEH": "PEP"}[code]] = cells
        else:
            tables[code].append(dict(zip(headers[code], cells, strict=True)))
    _check_metadata(metadata)
    for code, header in headers.items():
        _check_section(metadata, code, header, tables[code])
    assert len({row["accession"] for row in tables["PRT"]}) == len(tables["PRT"])

    loaded = execute([str(BUILD / "tests" / "load_mztab"), str(path)])
    assert loaded.split()[-2:] == [str(len(tables["PRT"])), str(len(tables["PEP"]))], loaded
    return metadata, tables["PRT"], tables["PEP"]
