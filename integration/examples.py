"""Small simulated studies in the layouts of other programs, for the demo, the tutorials and the wrappers' tests."""

import math
from collections.abc import Iterable, Iterator, Sequence
from random import Random

Row = Sequence[object]


def table(header: str, rows: Iterable[Row], delimiter: str = "\t") -> str:
    return "".join(delimiter.join(map(str, row)) + "\n" for row in [header.split("|"), *rows])


def peptides(random: Random, proteins: int, fewest: int, most: int) -> Iterator[tuple[int, str, float]]:
    """The protein's number, a sequence, and its log2 level."""
    for protein in range(1, proteins + 1):
        level = random.gauss(22, 1.5)
        for _ in range(random.randint(fewest, most)):
            yield protein, "".join(random.choices("ADEFGLSTVY", k=random.randint(7, 10))) + "K", random.gauss(level, 1)


def change(protein: int) -> float:
    """Proteins 1 to 5 rise in the treated samples, and 6 to 10 fall."""
    return 0 if protein > 10 else (0.6 + protein % 5 / 4) * (1 if protein <= 5 else -1)


def label_free() -> dict[str, str]:
    random = Random(1)
    runs = [(f"{group}_{n}", group) for group, count in (("control", 4), ("treated", 3)) for n in range(1, count + 1)]
    drifts = [(random.gauss(0, 0.4), random.uniform(0.1, 0.5), random.uniform(0, 6)) for _ in runs]
    biology = [[random.gauss(0, 0.1) for _ in runs] for _ in range(101)]
    rows = []
    for protein, sequence, level in peptides(random, 100, 2, 5):
        minute, mz = random.uniform(10, 90), 55.3 * len(sequence) + random.uniform(0, 40)
        for (run, group), (loading, size, phase), own in zip(runs, drifts, biology[protein]):
            value = (
                level + loading + size * math.sin(minute / 12 + phase) + own + change(protein) * (group == "treated")
            )
            if value > random.gauss(19, 0.5):
                rows.append(
                    (
                        sequence,
                        f"_{sequence}_",
                        f"SIM{protein:03}",
                        f"GENE{protein}",
                        run,
                        2,
                        f"{mz:.3f}",
                        f"{minute:.2f}",
                        round(2 ** random.gauss(value, 0.15)),
                    )
                )
    header = "Sequence|Modified sequence|Proteins|Gene names|Raw file|Charge|m/z|Retention time|Intensity"
    return {"evidence.txt": table(header, rows), "samples.csv": table("Raw file|Condition", runs, ",")}


def isobaric() -> dict[str, str]:
    random = Random(2)
    channels = [str(mass) for mass in range(126, 132)]
    ions = list(peptides(random, 50, 2, 4))
    rows: list[Row] = []
    sheet: list[Row] = []
    for plex in (1, 2, 3):
        groups = random.sample(3 * ["control", "treated"], 6)
        sheet += [(f"plex{plex}.raw", channel, f"S{6 * plex - 5 + k}", groups[k]) for k, channel in enumerate(channels)]
        loading = [random.gauss(0, 0.2) for _ in channels]
        amounts = [
            [random.gauss(own, 0.1) + change(protein) * (group == "treated") for own, group in zip(loading, groups)]
            for protein in range(51)
        ]
        for scan, (protein, sequence, level) in enumerate(ions, 1):
            height = random.gauss(level - 8, 1)
            values = [round(2 ** random.gauss(height + own, 0.15)) for own in amounts[protein]]
            rows.append(
                (
                    sequence, "N-Term(TMT6plex)", f"SIM{protein:03}", 2, f"plex{plex}.raw", scan, *values)
            )
    header = "Annotated Sequence|Modifications|Master Protein Accessions|Charge|Spectrum File|First Scan"
    return {
        "tmt_PSMs.txt": table(header + "".join(f"|Abundance: {channel}" for channel in channels), rows),
        "tmt_samples.csv": table("File|Channel|Sample|Condition", sheet, ","),
    }


def targeted() -> dict[str, str]:
    random = Random(3)
    ions = list(peptides(random, 10, 1, 1))

    def report(subjects: list[str], aliquots: int) -> str:
        rows = []
        for subject in subjects:
            amounts = [random.gauss(0, 0.08 if protein > 5 else 0.6) for protein, _, _ in ions]
            for aliquot in range(1, aliquots + 1):
                volume = random.gauss(0, 0.3)
                for (protein, sequence, level), amount in zip(ions, amounts):
                    rows += [
                        (
                            f"SIM{protein:03}",
                            sequence,
                            2,
                            f"y{y}",
                            1,
                            label,
                            f"{subject}_{aliquot}",
                            round(2 ** random.gauss(level - y / 2 + (volume + amount) * (label == "light"), 0.04)),
                        )
                        for y in (5, 6)
                        for label in ("light", "heavy")
                    ]
        return table(
            "Protein Name|Peptide Sequence|Precursor Charge|Fragment Ion|Product Charge|Isotope Label Type|"
            "Replicate Name|Area",
            rows,
            ",",
        )

    donors = [f"donor{n}" for n in range(1, 9)]
    return {
        "skyline_calibration.csv": report(donors, 2),
        "calibration_samples.csv": table("Run|Subject", [(f"{d}_{n}", d) for d in donors for n in (1, 2)], ","),
        "skyline_patients.csv": report([f"patient{n}" for n in range(1, 5)], 1),
    }


def example_files() -> dict[str, str]:
    return label_free() | isobaric() | targeted()
