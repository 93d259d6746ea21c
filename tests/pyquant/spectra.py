"""Simulated LC-MS runs with known peptides, as mzML."""

import base64
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from pyquant.files import Array, read_xml

NOISE = 1000.0
ISOTOPES = 8


@dataclass
class Planted:
    mz: Array
    charge: Array
    rt: Array
    sd: Array
    patterns: Array  # Each isotope's height at the apex.

    @property
    def area(self) -> Array:
        return np.asarray(self.patterns.sum(axis=1) * self.sd * np.sqrt(2 * np.pi))

    @property
    def above_noise(self) -> Array:
        """A charge shows only in two isotopes, so both must be clear of the noise."""
        return np.asarray(self.patterns[:, :2].min(axis=1) > 3 * NOISE)


def isotope_pattern(mass: float, random: np.random.Generator) -> Array:
    """Of a composition that scatters around the average peptide's."""
    atoms = [
        (mass * 0.0444 * random.normal(1, 0.06), [0.9893, 0.0107]),
        (mass * 0.0122, [0.9964, 0.0036]),
        (mass * 0.0133, [0.9976, 0.0004, 0.002]),
        (random.poisson(mass * 0.0004), [0.95, 0.0075, 0.0425]),
    ]
    spectrum = np.prod([np.fft.rfft(shares, 32) ** round(count) for count, shares in atoms], axis=0)
    pattern = np.fft.irfft(spectrum)[:ISOTOPES].clip(0)
    return np.asarray(pattern / pattern.max())


def plant(count: int, seconds: float, random: np.random.Generator) -> Planted:
    charge = random.choice([1.0, 2.0, 2.0, 2.0, 3.0, 3.0, 4.0], count)
    mass = np.round(random.uniform(400, 900, count) * charge) * 1.0005 + random.normal(0, 0.05, count)
    heights = NOISE * 10 ** random.uniform(0.3, 4, count)
    return Planted(
        mass / charge + 1.00728,
        charge,
        random.uniform(20, seconds - 20, count),
        random.uniform(3, 7, count),
        heights[:, None] * np.array([isotope_pattern(m, random) for m in mass]),
    )


def scans(planted: Planted, seconds: int, profile: bool, random: np.random.Generator) -> Iterator[tuple[Array, Array]]:
    grid: Array = np.exp(np.arange(np.log(390), np.log(920), 6e-6))
    for time in range(seconds):
        near = np.abs(planted.rt - time) < 5 * planted.sd
        heights = (
            planted.patterns[near] * np.exp(-0.5 * ((time - planted.rt[near]) / planted.sd[near]) ** 2)[:, None]
        ).ravel()
        mz = (planted.mz[near, None] + np.arange(ISOTOPES) * 1.0029 / planted.charge[near, None]).ravel()
        mz, heights = mz * (1 + random.normal(0, 1.5e-6, mz.size)), heights * random.lognormal(0, 0.07, mz.size)
        if profile:
            points = np.searchsorted(grid, mz)[:, None] + np.arange(-8, 9)
            signal = random.normal(NOISE / 2, NOISE / 4, grid.size).clip(0)
            np.add.at(signal, points, heights[:, None] * np.exp(-0.5 * ((grid[points] / mz[:, None] - 1) / 1e-5) ** 2))
            yield grid, signal
        else:
            heights += random.normal(0, NOISE / 4, mz.size)
            mz = np.concatenate([mz[heights > NOISE], random.uniform(390, 920, 400)])
            heights = np.concatenate([heights[heights > NOISE], NOISE * (1 + random.exponential(0.5, 400))])
            yield np.sort(mz), heights[np.argsort(mz)]


def _array(values: Array, accession: str, zipped: bool) -> str:
    data = values.astype("<f4").tobytes()
    text = base64.b64encode(zlib.compress(data) if zipped else data).decode()
    terms = "".join(
        f'<cvParam cvRef="MS" accession="MS:{a}" name=""/>'
        for a in (accession, "1000521", "1000574" if zipped else "1000576")
    )
    return f'<binaryDataArray encodedLength="{len(text)}">{terms}<binary>{text}</binary></binaryDataArray>'


def _term(accession: str, value: object = "", more: str = "") -> str:
    return f'<cvParam cvRef="MS" accession="MS:{accession}" name="" value="{value}"{more}/>'


def spectrum_xml(
    index: int,
    seconds: float,
    mz: Array,
    heights: Array,
    zipped: bool = True,
    voltage: float = 0,
    precursor: tuple[float, int] | None = None,
    is_etd: bool = False,
) -> str:
    level = '<referenceableParamGroupRef ref="ms1"/>' if precursor is None else _term("1000511", 2)
    selected = (
        ""
        if precursor is None
        else (
            '<precursorList count="1"><precursor><selectedIonList count="1"><selectedIon>'
            f'{_term("1000744", precursor[0])}'
            f'{_term("1000041", precursor[1])}</selectedIon></selectedIonList>'
            f'<activation>{_term("1000598" if is_etd else "1000133")}</activation></precursor></precursorList>'
        )
    )
    time = _term("1000016", seconds / 60, ' unitAccession="UO:0000031"')
    return (
        f'<spectrum id="scan={index}" index="{index}" defaultArrayLength="{mz.size}">{level}'
        f'{_term("1001581", voltage) if voltage else ""}<scanList count="1"><scan>{time}</scan></scanList>{selected}'
        f'<binaryDataArrayList count="2">{_array(mz, "1000514", False)}{_array(heights, "1000515", zipped)}'
        "</binaryDataArrayList></spectrum>\n"
    )


def write_mzml(path: Path, count: int, spectra: Iterable[str]) -> Path:
    with path.open("w") as file:
        file.write(
            '<mzML version="1.1.0"><referenceableParamGroupList count="1"><referenceableParamGroup id="ms1">'
            f'{_term("1000511", 1)}</referenceableParamGroup></referenceableParamGroupList>'
            '<run id="r" defaultInstrumentConfigurationRef="i">'
            f'<spectrumList count="{count}" defaultDataProcessingRef="p">\n'
        )
        file.writelines(spectra)
        file.write("</spectrumList></run></mzML>\n")
    return path


def simulate_run(path: Path, peptides: int, seconds: int, profile: bool = False, seed: int = 1) -> Planted:
    random = np.random.default_rng(seed)
    planted = plant(peptides, seconds, random)
    write_mzml(
        path,
        seconds,
        (
            spectrum_xml(time, time, *scan, zipped=not profile)
            for time, scan in enumerate(scans(planted, seconds, profile, random))
        ),
    )
    return planted


def read_features(path: Path) -> Array:
    """Time, m/z, area and charge."""
    return np.array(
        [
            [float(node.text or "") for tag in ("position", "intensity", "charge") for node in feature.findall(tag)]
            for feature in read_xml(path).iterfind("featureList/feature")
        ]
    )


def score_detection(planted: Planted, features: Array) -> tuple[float, float, float, float]:
    """The share found, the share false, and the slope and correlation of the log areas."""
    matches = (
        (np.abs(features[:, 1, None] / planted.mz - 1) < 10e-6)
        & (features[:, 3, None] == planted.charge)
        & (np.abs(features[:, 0, None] - planted.rt) < 2 * planted.sd)
    )
    found = matches.any(axis=0) & planted.above_noise
    x, y = np.log10(planted.area[found]), np.log10(features[matches.argmax(axis=0)[found], 2])
    assert np.ptp(x) > 3
    return (
        float(found.sum() / planted.above_noise.sum()),
        float(1 - matches.any(axis=0).sum() / len(features)),
        float(np.polyfit(x, y, 1)[0]),
        float(np.corrcoef(x, y)[0, 1]),
    )
