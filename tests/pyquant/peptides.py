"""Peptide masses, with none of the tools' own code."""

import re

PROTON, WATER = 1.007276, 18.010565
RESIDUES = dict(zip("GASPVTCLINDQKEMHFRYW", (
    57.021464, 71.037114, 87.032028, 97.052764, 99.068414, 101.047679, 103.009185, 113.084064, 113.084064, 114.042927,
    115.026943, 128.058578, 128.094963, 129.042593, 131.040485, 137.058912, 147.068414, 156.101111, 163.063329,
    186.079313)))


def mz_of(sequence: str, charge: int) -> float:
    """Modifications are ignored."""
    return (sum(RESIDUES.get(r, 0) for r in re.sub(r"[(\[].*?[)\]]", "", sequence)) + WATER) / charge + PROTON
