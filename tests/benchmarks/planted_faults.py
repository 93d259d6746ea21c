"""Plants a dead spray, a blank, a swap and a duplicate in real studies, and counts how many the checks name."""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from pyquant.files import Rows, number, read_rows, write_rows
from pyquant.programs import run

SETS = {
    "label-free": ["berg-ups", "cptac6", "lfqbench", "lmb-hye-dia", "proteobench-aif", "proteobench-dda"],
    "isobaric": ["cptac-whim", "lmb-hye-tmt", "ups1-hela", "yeast-dilution", "ceruloplasmin"],
}


class Study:
    def __init__(self, stem: Path, work: Path) -> None:
        self.work, self.rows, self.design = work, read_rows(f"{stem}.tsv.gz"), Path(f"{stem}.design.tsv")
        self.tool = "IsobaricSummarizer" if "channel" in self.rows[0] else "ResponseCorrector"
        run(
            self.tool,
            in_=f"{stem}.tsv.gz",
            design=self.design,
            out_design=work / "sheet.tsv",
            out_qc=work / "qc.tsv",
            out_proteins=work / "proteins.tsv",
        )
        self.sheet, self.untouched = read_rows(work / "sheet.tsv"), read_rows(work / "qc.tsv")
        self.assays = list(read_rows(work / "proteins.tsv")[0])[1:]
        self.samples = list(
            {(row["sample"], row["file"] * ("fraction" not in row)): row for row in self.sheet}.values()
        )

    def places(self, sample: dict[str, str]) -> set[tuple[str, str]]:
        return {
            (row["file"], row.get("channel", ""))
            for row in self.sheet
            if row is sample or ("fraction" in row and row["sample"] == sample["sample"])
        }

    @staticmethod
    def place(row: dict[str, str]) -> tuple[str, str]:
        return row["run"].removesuffix(".mzML").removesuffix(".raw"), row.get("channel", "")

    def moved(self, source: dict[str, str], target: dict[str, str]) -> Rows:
        change = {"channel": target["channel"]} if "channel" in target else {"run": target["file"]}
        places = self.places(source)
        return [{**row, **change} for row in self.rows if self.place(row) in places]

    def without(self, *samples: dict[str, str]) -> Rows:
        places = set.union(*map(self.places, samples))
        return [row for row in self.rows if self.place(row) not in places]

    def faults(self, sample: dict[str, str]) -> Iterator[tuple[str, Rows, list[dict[str, str]]]]:
        own, chance = self.moved(sample, sample), np.random.default_rng(1)
        faint = [{**row, "intensity": str(0.005 * number(row["intensity"]) * chance.lognormal(0, 0.2))} for row in own]
        yield "amount", self.without(sample) + faint, [sample]
        times = [number(row.get("rt_seconds", "")) for row in own]
        if len(set(times)) > 100 and not np.isnan(times).all():
            end = np.nanquantile(times, 1 / 3)
            yield "gap", self.without(sample) + [row for row, time in zip(own, times) if time < end], [sample]
        peers = [
            row for row in self.samples if row is not sample and ("channel" not in row or row["file"] == sample["file"])
        ]
        yield "duplicate", self.without(sample) + self.moved(peers[0], sample), [sample, peers[0]]
        conditions = [row.get("MSstats_Condition") for row in self.samples]
        others = [row for row in peers if row.get("MSstats_Condition") not in (sample.get("MSstats_Condition"), "Norm")]
        if others and sample["MSstats_Condition"] != "Norm" and conditions.count(sample["MSstats_Condition"]) > 2:
            other = others[len(others) // 2]
            yield "swapped", self.without(sample, other) + self.moved(sample, other) + self.moved(other, sample), [
                sample,
                other,
            ]

    def names(self, flag: str, rows: Rows, samples: list[dict[str, str]]) -> bool:
        run(self.tool, in_=write_rows(self.work / "in.tsv", rows), design=self.design, out_qc=self.work / "qc.tsv")
        named = [
            row["sample"]
            for row in read_rows(self.work / "qc.tsv")
            if row["flag"] == flag and row not in self.untouched
        ]
        return any(
            name in (own["sample"], own["file"]) or name.startswith(own["sample"] + "_")
            for name in named
            for own in samples
        )


def main(folder: Path, work: Path) -> None:
    planted = found = runs = named = 0
    for kind, names in SETS.items():
        for name in names:
            study = Study(folder / kind / name, work)
            outcomes = [
                (flag, study.names(flag, rows, samples))
                for sample in (study.samples[1], study.samples[-2])
                for flag, rows, samples in study.faults(sample)
            ]
            planted, found = planted + len(outcomes), found + sum(is_named for _, is_named in outcomes)
            flagged = {row["sample"] for row in study.untouched} - {""}
            runs, named = runs + len(study.assays), named + len(flagged)
            print(name, f"{len(outcomes)} planted, missed:", [flag for flag, is_named in outcomes if not is_named])
            for row in study.untouched:
                if row["flag"] not in ("ok", "warning"):
                    print("  untouched:", row["reason"])
    print(f"{found} of {planted} planted faults are named. Untouched, {named} of {runs} samples and runs are named.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1]), Path(scratch))
