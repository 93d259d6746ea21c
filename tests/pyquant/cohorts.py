"""Simulated cohorts of LC-MS runs with search results, in which the second half of the runs lacks one proteome."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from pyquant.files import Array, Rows, read_rows, read_xml
from pyquant.peptides import mz_of
from pyquant.programs import run
from pyquant.spectra import NOISE, Planted, isotope_pattern, scans, spectrum_xml, write_mzml

Identification = tuple[str, int, float, float, str]  # Sequence, charge, time, m/z and protein.


def write_ids(path: Path, hits: Iterable[Identification]) -> Path:
    listed = list(hits)
    proteins = "".join(
        f'<ProteinHit id="{name}" accession="{name}" score="0" sequence=""/>'
        for name in sorted({hit[4] for hit in listed})
    )
    peptides = "".join(
        '<PeptideIdentification score_type="q-value" higher_score_better="false" significance_threshold="0" '
        f'MZ="{mz:.5f}" RT="{rt:.2f}"><PeptideHit score="0" sequence="{sequence}" charge="{charge}" '
        f'protein_refs="{protein}"/></PeptideIdentification>\n'
        for sequence, charge, rt, mz, protein in listed
    )
    path.write_text(
        '<IdXML version="1.5"><SearchParameters id="S" db="" db_version="" mass_type="monoisotopic" charges="" '
        'precursor_peak_tolerance="10" peak_mass_tolerance="0.3"/><IdentificationRun date="2020-01-01T00:00:00" '
        'search_engine="simulated" search_engine_version="1" search_parameters_ref="S"><ProteinIdentification '
        f'score_type="" higher_score_better="true">{proteins}</ProteinIdentification>\n{peptides}'
        "</IdentificationRun></IdXML>\n"
    )
    return path


def read_ids(path: Path, max_q_value: float = 1) -> list[Identification]:
    """The best hit of each spectrum. All are given one protein."""
    return [
        (hit.attrib["sequence"], int(hit.attrib["charge"]), float(node.attrib["RT"]), float(node.attrib["MZ"]), "P")
        for node in read_xml(path).iter("PeptideIdentification")
        for hit in node.findall("PeptideHit")[:1]
        if float(hit.attrib["score"]) <= max_q_value
    ]


def random_ions(count: int, random: np.random.Generator) -> list[tuple[str, int]]:
    ions: dict[str, int] = {}
    while len(ions) < count:
        sequence = "".join(random.choice(list("AADEEFGGHLLLPSSTVVY"), random.integers(7, 22))) + random.choice(
            ["K", "R"]
        )
        charge = 2 if mz_of(sequence, 2) < 880 else 3
        if 400 < mz_of(sequence, charge) < 880:
            ions[sequence] = charge
    return list(ions.items())


@dataclass
class Cohort:
    sequences: list[str]
    truth: dict[str, Planted]  # By run.
    spectra: list[Path]
    ids: list[Path]
    identified: dict[str, set[int]]

    def score(self, rows: Rows) -> dict[str, float]:
        """Of a long table: the shares of wrong transfers and of missing values, and the slope of the log areas."""
        number = {sequence: k for k, sequence in enumerate(self.sequences)}
        wrong, found, areas = [], set(), []
        for row in rows:
            truth, k = self.truth[row["run"]], number[row["sequence"]]
            is_right = truth.patterns[k, 0] > 0 and abs(float(row["rt_seconds"]) - truth.rt[k]) < 2 * truth.sd[k]
            if k not in self.identified[row["run"]]:
                wrong.append(not is_right)
            if is_right:
                found.add((row["run"], k))
                areas.append((truth.patterns[k].sum() * truth.sd[k], float(row["intensity"])))
        known = set.union(*self.identified.values())
        present = [(name, k) for name, truth in self.truth.items() for k in known if truth.patterns[k, 0] > 0]
        logs: Array = np.log10(areas)
        return {
            "wrong": float(np.mean(wrong)),
            "missing": float(np.mean([pair not in found for pair in present])),
            "slope": float(np.polyfit(logs[:, 0], logs[:, 1], 1)[0]),
            "decades": float(np.ptp(logs[:, 0])),
        }


def simulate_cohort(folder: Path, peptides: int, seconds: int, runs: int = 6, seed: int = 1) -> Cohort:
    """A third of the ions is never identified, and a quarter is of the second proteome. Times and masses drift."""
    random = np.random.default_rng(seed)
    ions = random_ions(peptides, random)
    mz, charge = np.array([(mz_of(*ion), ion[1]) for ion in ions]).T
    times, sd = random.uniform(30, seconds - 30, peptides), random.uniform(3, 6, peptides)
    heights = NOISE * 10 ** random.uniform(0.5, 4, peptides)
    patterns = heights[:, None] * np.array([isotope_pattern(mass, random) for mass in mz * charge])
    chance = np.where(np.arange(peptides) % 3 == 0, 0, np.log10(heights / NOISE) / 6)
    proteins = [f"P{k // 20 * 4 + k % 4}" for k in range(peptides)]
    cohort = Cohort([ion[0] for ion in ions], {}, [], [], {})
    for r in range(runs):
        name = f"run{r + 1}"
        amount = random.lognormal(0, 0.15, peptides) * ((np.arange(peptides) % 4 != 0) | (2 * r < runs))
        shift = random.normal(0, 6) + random.normal(0, 8) * np.sin(np.pi * times / seconds)
        truth = Planted(
            mz * (1 + random.normal(0, 3e-6)),
            charge,
            times + shift + random.normal(0, 2, peptides),
            sd,
            patterns * amount[:, None],
        )
        seen = np.flatnonzero((random.random(peptides) < chance) & (amount > 0))
        cohort.truth[name], cohort.identified[name] = truth, set(seen)
        cohort.spectra.append(
            write_mzml(
                folder / f"{name}.mzML",
                seconds,
                (
                    spectrum_xml(time, time, *scan, zipped=False)
                    for time, scan in enumerate(scans(truth, seconds, False, random))
                ),
            )
        )
        cohort.ids.append(
            write_ids(
                folder / f"{name}.idXML",
                (
                    (ions[k][0], ions[k][1], random.normal(truth.rt[k], 0.8 * sd[k]), truth.mz[k], proteins[k])
                    for k in seen
                ),
            )
        )
    return cohort


def simulate_fragments(folder: Path, runs: int, peptides: int, seed: int = 1) -> list[Path]:
    """MS2 spectra of the same peptides in each run. Spectrum k is of peptide k, and 2k and 2k + 1 share a precursor."""
    random = np.random.default_rng(seed)
    precursors = random.uniform(400, 900, peptides).repeat(2)
    fragments, heights = random.uniform(150, 1400, (peptides, 30)), random.lognormal(8, 1, (peptides, 30))

    def spectrum(k: int) -> str:
        mz = np.concatenate([fragments[k] + random.normal(0, 0.05, 30), random.uniform(150, 1400, 30)])
        own = np.concatenate([heights[k] * random.lognormal(0, 0.3, 30), random.lognormal(6, 0.7, 30)])
        return spectrum_xml(
            k, k, np.sort(mz), own[np.argsort(mz)], precursor=(precursors[k] * random.normal(1, 2e-6), 2)
        )

    return [write_mzml(folder / f"ms2_{r}.mzML", peptides, map(spectrum, range(peptides))) for r in range(runs)]


def profiled_rows(folder: Path, spectra: list[Path], ids: list[Path]) -> Rows:
    """The long table that the detector and ProteoProfiler give for the same runs."""
    maps = [folder / f"{path.stem}.featureXML" for path in spectra]
    for path, features in zip(spectra, maps):
        run("ProteoProfileDetector", in_=path, out=features, threads=2)
    run(
        "ProteoProfiler",
        in_=maps,
        ids=ids,
        normalization="none",
        out_features=folder / "features.tsv",
        out_clusters=folder / "clusters.tsv",
        threads=2,
    )
    sequences = {row["cluster"]: row["sequence"] for row in read_rows(folder / "clusters.tsv")}
    return [
        {**row, "sequence": sequences[row["cluster"]]}
        for row in read_rows(folder / "features.tsv")
        if sequences.get(row["cluster"])
    ]
