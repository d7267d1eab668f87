"""Prints the time to generate each spec's standalone solver, its size, and the time to compile it.

python3 tests/projects/measure.py build/bin/polargen specs/*.lua
"""

import resource
import subprocess
import sys
import tempfile
from pathlib import Path

FAST = ["-O3", "-fno-math-errno", "-fno-trapping-math", "-fopenmp-simd", "-DPG_OPENMP_SIMD"]


def seconds_so_far():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def seconds(*command):
    """Processor time, which the machine's other work disturbs less than it does the clock."""
    start = seconds_so_far()
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return seconds_so_far() - start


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
