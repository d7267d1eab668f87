"""Prints the time to generate each spec's standalone solver, its size, and the time to compile it.

python3 tests/projects/measure.py build/bin/polargen specs/*.lua
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

FAST = ["-O3", "-fno-math-errno", "-fno-trapping-math", "-fopenmp-simd", "-DPG_OPENMP_SIMD"]


def seconds(*command):
    start = time.perf_counter()
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


def measure(polargen, spec):
    with tempfile.TemporaryDirectory() as folder:
        emit = polargen, "emit", spec, "--standalone", "-o"
        generation = min(seconds(*emit, f"{folder}/{run}") for run in range(5))
        source = next(Path(folder).glob("0/*.c"))
        compilation = seconds("cc", *FAST, "-c", source, "-o", f"{folder}/solver.o")
        return 1000 * generation, source.stat().st_size / 1000, compilation


def main(polargen, *specs):
    print(f"{'spec':28}{'emit, ms':>10}{'source, KB':>12}{'compile, s':>12}")
    for spec in specs:
        print("{:28}{:10.1f}{:12.1f}{:12.1f}".format(Path(spec).stem, *measure(polargen, spec)))


if __name__ == "__main__":
    main(*sys.argv[1:])
