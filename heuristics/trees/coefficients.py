"""The fitted coefficients of the beams' guides. They only rank nodes: no bound depends on them.

They are from CMA-ES on random lines of 50 to 300 jobs. benchmarks/tune_guides.py fits them again.
"""

from importlib.resources import files

import numpy as np

_, *ROWS = (
    line.split(",") for line in (files(__package__) / "coefficients.csv").read_text().split()
)
COEFFICIENTS = {
    guide: np.array([numbers for own, _, *numbers in ROWS if own == guide], np.float64)
    for guide in dict.fromkeys(row[0] for row in ROWS)
}
"""By guide: a, b and c for each of its parameters, in the order in which the guide numbers them."""
