"""IonExtractor and SpectrumClusterer, on OpenMS's BSA runs and on simulated ones. Takes the parts to run."""

import re
import sys
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np

from pyquant.cohorts import profiled_rows, random_ions, read_ids, simulate_cohort, simulate_fragments, write_ids
from pyquant.files import Rows, read_rows
from pyquant.peptides import mz_of
from pyquant.programs import EXAMPLES, command, measure, run

BSA = [EXAMPLES / "BSA" / f"BSA{n}.mzML" for n in (1, 2, 3)]
BSA_IDS = [path.with_name(f"{path.stem}_OMSSA.idXML") for path in BSA]


def extract(work: Path, spectra: list[Path], ids: list[Path], **more: object) -> Rows:
    run("IonExtractor", 0, in_=spectra, ids=ids, out_table=work / "peaks.tsv", threads=2, **more)
    return read_rows(work / "peaks.tsv")


def bare(sequence: str) -> str:
    return re.sub(r"\(.*?\)", "", sequence)


def complete(rows: Rows) -> int:
    return list(
        Counter(sequence for sequence, _ in {(bare(row["sequence"]), row["run"]) for row in rows}).values()
    ).count(3)


def bsa(work: Path) -> None:
    hits = [read_ids(path, 0.01) for path in BSA_IDS]
    print(
        f"BSA: {complete(extract(work, BSA, BSA_IDS))} of "
        f"{len({bare(hit[0]) for own in hits for hit in own})} peptides "
        f"have a value in all runs. With the detector: {complete(profiled_rows(work, BSA, BSA_IDS))}"
    )
    contains, hidden = [], 0
    for r, path in enumerate(BSA):
        elsewhere = {hit[:2] for other, own in enumerate(hits) for hit in own if other != r}
        for sequence in sorted({hit[0] for hit in hits[r] if hit[:2] in elsewhere}):
            ids = [
                write_ids(work / f"{BSA[k].stem}.idXML", (hit for hit in own if k != r or hit[0] != sequence))
                for k, own in enumerate(hits)
            ]
            run("IonExtractor", ids=ids, out_targets=work / "targets.tsv")
            hidden += 1
            for row in extract(work, [path], [ids[r]], targets=work / "targets.tsv"):
                times = [hit[2] for hit in hits[r] if hit[:2] == (sequence, int(row["charge"]))]
                if row["sequence"] == sequence and times:
                    contains.append(any(float(row["rt_start"]) <= time <= float(row["rt_end"]) for time in times))
    print(f"{hidden} hidden peptides: {sum(contains)} of the {len(contains)} peaks found hold the hidden spectrum")

    random, values = np.random.default_rng(1), 0
    for _ in range(10):
        absent = [(*ion, random.uniform(1550, 2450), mz_of(*ion), "ABSENT") for ion in random_ions(20, random)]
        ids = [write_ids(work / f"{path.stem}.idXML", own) for path, own in zip(BSA, hits)]
        run(
            "IonExtractor",
            ids=[*ids, write_ids(work / "other.idXML", hits[0] + absent)],
            out_targets=work / "targets.tsv",
        )
        values += sum(row["protein"] == "ABSENT" for row in extract(work, BSA, ids, targets=work / "targets.tsv"))
    print(f"Peptides that were never in the sample have a value in {values} of 600 runs")


def crowded(work: Path) -> None:
    cohort = simulate_cohort(work, 12000, 900, seed=7)
    print("Crowded, extracted:", cohort.score(extract(work, cohort.spectra, cohort.ids)))
    print("With the detector and ProteoProfiler:", cohort.score(profiled_rows(work, cohort.spectra, cohort.ids)))


def speed(work: Path) -> None:
    ours = measure(command("IonExtractor", in_=BSA, ids=BSA_IDS, out=work / "ions.consensusXML", threads=2))[0]
    peer = sum(
        measure(command("FeatureFinderIdentification", in_=path, id=ids, out=work / "peer.featureXML", threads=2))[0]
        for path, ids in zip(BSA, BSA_IDS)
    )
    print(
        f"BSA: {peer / ours:.1f} times as fast as FeatureFinderIdentification with each run's own identifications alone"
    )
    cohort = simulate_cohort(work, 1500, 300, runs=30)
    few, many = (
        measure(
            command(
                "IonExtractor", in_=cohort.spectra[:n], ids=cohort.ids[:n], out=work / "ions.consensusXML", threads=2
            )
        )[0]
        for n in (3, 30)
    )
    print(f"Ten times the runs take {many / few:.1f} times as long")


def memory(work: Path) -> None:
    cohort = simulate_cohort(work, 50000, 7200, runs=1)
    truth = cohort.truth["run1"]
    everything = write_ids(
        work / "all.idXML", zip(cohort.sequences, map(int, truth.charge), truth.rt, truth.mz, 50000 * "P")
    )
    run("IonExtractor", ids=everything, out_targets=work / "targets.tsv")
    seconds, megabytes = measure(
        command(
            "IonExtractor",
            in_=cohort.spectra,
            ids=cohort.ids,
            targets=work / "targets.tsv",
            out_table=work / "peaks.tsv",
            threads=2,
        )
    )
    print(
        f"Two hours, {cohort.spectra[0].stat().st_size / 1e6:.0f} MB, 50,000 targets: "
        f"{seconds:.1f} s, {megabytes:.0f} MB"
    )


def clustering(work: Path) -> None:
    def search(path: Path) -> Path:
        database = EXAMPLES / "TOPPAS" / "data" / "BSA_Identification" / "18Protein_SoCe_Tr_detergents_trace.fasta"
        tolerance = {"Search__fragment__mass_tolerance": 0.3, "Search__fragment__mass_tolerance_unit": "Da"}
        run(
            "SimpleSearchEngine",
            0,
            in_=path,
            database=database,
            out=work / f"{path.stem}.idXML",
            Search__decoys=True,
            **tolerance,
        )
        return work / f"{path.stem}.idXML"

    def accepted(path: Path, limit: float = 0.01) -> set[str]:
        run("FalseDiscoveryRate", in_=path, out=work / "kept.idXML", FDR__PSM=limit, protein="false")
        return {hit[0] for hit in read_ids(work / "kept.idXML")}

    print(re.findall("spectra to search.*", run("SpectrumClusterer", in_=BSA, out=work / "clustered.mzML"))[0])
    runs, clustered = list(map(search, BSA)), search(work / "clustered.mzML")
    run("IDMerger", in_=runs, out=work / "all.idXML")
    for how, found in (
        ("over the study", accepted(work / "all.idXML")),
        ("in each run", set.union(*map(accepted, runs))),
    ):
        print(
            f"Of {len(found)} peptides at 1% FDR {how}, the clustered search has {len(found & accepted(clustered))} "
            f"at 1%, and {len(found & accepted(clustered, 1))} as best hits"
        )
    files = simulate_fragments(work, 200, 300)
    few, many = (
        measure(command("SpectrumClusterer", in_=files[:n], out_mgf=work / "a.mgf", threads=2))[0] for n in (20, 200)
    )
    print(f"200 simulated runs take {many / few:.1f} times as long as 20")


if __name__ == "__main__":
    for part in (bsa, crowded, speed, memory, clustering):
        with tempfile.TemporaryDirectory() as folder:
            if part.__name__ in sys.argv[1:] or len(sys.argv) == 1:
                part(Path(folder))
