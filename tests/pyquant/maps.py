"""Writes feature maps from plain values."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path


@dataclass
class Feature:
    id: int
    rt: float
    mz: float
    intensity: float
    charge: int = 2
    sequence: str = ""
    protein: str = ""
    score: float = 0


def write_features(path: Path, features: Iterable[Feature], score_type: str = "q-value",
                   higher_is_better: bool = False) -> Path:
    proteins: dict[str, int] = {}
    body = []
    for f in features:
        hit = f.sequence and (
            f'<PeptideIdentification identification_run_ref="PI_0" score_type="{score_type}" MZ="{f.mz}" RT="{f.rt}" '
            f'higher_score_better="{str(higher_is_better).lower()}"><PeptideHit score="{f.score}" charge="{f.charge}" '
            f'sequence="{f.sequence}" protein_refs="PH_{proteins.setdefault(f.protein, len(proteins))}"/>'
            "</PeptideIdentification>")
        body.append(f'<feature id="f_{f.id}"><position dim="0">{f.rt}</position><position dim="1">{f.mz}</position>'
                    f"<intensity>{f.intensity}</intensity><charge>{f.charge}</charge>{hit}</feature>\n")
    hits = "".join(f'<ProteinHit id="PH_{n}" accession="{name}" score="0"/>\n' for name, n in proteins.items())
    path.write_text(
        '<featureMap version="1.9"><IdentificationRun id="PI_0" date="2020-01-01T00:00:00" search_engine="simulated" '
        'search_engine_version="1"><SearchParameters db="" db_version="" taxonomy="" mass_type="monoisotopic" '
        'charges="" precursor_peak_tolerance="0" peak_mass_tolerance="0"/>'
        f'<ProteinIdentification score_type="" higher_score_better="true">{hits}</ProteinIdentification>'
        f'</IdentificationRun><featureList count="{len(body)}">\n{"".join(body)}</featureList></featureMap>\n')
    return path
