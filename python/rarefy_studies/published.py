"""Figures from Shao, Wang and Wu, arXiv 2509.17981. Their times are from a Xeon Platinum 8358."""

# L2 errors of f: problem -> (orders, {(scale, time): an error for each order})
ERRORS = {
    "bkw": ([4, 6, 8], {
        ("adaptive", 0): [3.84e-8, 1.55e-11, 5.85e-15],
        ("adaptive", 4): [2.36e-10, 4.53e-14, 4.44e-15],
        ("fixed", 0): [3.80e-2, 2.12e-2, 1.09e-2],
        ("fixed", 4): [5.12e-6, 1.97e-7, 6.76e-9]}),
    "quad-gaussian": ([10, 12, 14], {
        ("adaptive", 0): [9.23e-4, 2.34e-4, 3.46e-5],
        ("adaptive", 1): [1.66e-4, 6.39e-5, 2.88e-5],
        ("fixed", 0): [2.15e-2, 1.39e-2, 8.83e-3],
        ("fixed", 1): [3.93e-4, 2.86e-4, 2.06e-4]}),
    "mixed-gaussian": ([10, 15, 20], {
        ("adaptive", 0): [3.65e-2, 1.85e-2, 5.52e-3],
        ("adaptive", 3): [1.41e-6, 2.90e-7, 7.68e-9],
        ("fixed", 0): [1.83, 15.0, 108.0]}),
}

# Wall seconds a step, and those spent adapting: problem -> {run: (step, adaptation)}
STEP_SECONDS: dict[str, dict[str, tuple[float, float]]] = {
    "bkw": {
        "fixed-4": (4.30e-5, 0), "fixed-6": (7.80e-4, 0), "fixed-8": (6.63e-3, 0),
        "adaptive-4": (4.57e-5, 2.50e-6), "adaptive-6": (7.89e-4, 5.78e-6),
        "adaptive-8": (6.71e-3, 1.43e-5)},
    "quad-gaussian": {
        "fixed-10": (4.51e-2, 0), "fixed-12": (1.99e-1, 0), "fixed-14": (6.15e-1, 0),
        "adaptive-10": (4.52e-2, 7.90e-5), "adaptive-12": (2.03e-1, 1.36e-4),
        "adaptive-14": (6.15e-1, 2.07e-4)},
    "mixed-gaussian": {
        "adaptive-10": (4.64e-2, 4.88e-5), "adaptive-15": (1.05, 1.72e-4),
        "adaptive-20": (9.48, 4.56e-4), "both": (4.40, 4.35e-4)},
    "density-wave": {"fixed": (1.09e-2, 0), "adaptive": (1.12e-2, 2.56e-4)},
    "varying-regime": {"fixed-15": (11.7, 0), "adaptive": (7.7, 2.04e-5)},
    "taylor-green": {"fixed": (2.40, 0), "adaptive": (6.22e-1, 1.85e-3)},
    "hexa-gaussian": {"fixed": (1.92, 0), "adaptive": (1.92, 4.56e-3)},
}

# The others ran on one.
THREADS = {"taylor-green": 32, "hexa-gaussian": 32}
