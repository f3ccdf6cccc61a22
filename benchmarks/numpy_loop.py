"""Print the seconds that NumPy needs merely to add a result's potentials at its spikes, per simulated second."""
import sys
import time

import h5py
import numpy as np


def seconds_per_second(path: str) -> float:
    with h5py.File(path) as result:
        muscle = result["muscles/muscle"]
        muap = muscle["muaps/grid_uv"][:]
        spikes = list(zip(muscle["spikes/unit"][:].tolist(), muscle["spikes/sample"][:].tolist()))
        samples, rate = len(muscle["force_n"]), float(result.attrs["sampling_rate_hz"])
    length = muap.shape[1]
    out = np.full((samples + length, muap.shape[2]), 0, np.float32)  # Touched now, so page faults are not timed.
    start = time.perf_counter()
    for u, k in spikes:
        out[k:k + length] += muap[u]
    return (time.perf_counter() - start) * rate / samples


if __name__ == "__main__":
    print(seconds_per_second(sys.argv[1]))
