"""Prints the sizes of the small and of the default solver, or the costs of other specs' solvers.

python3 tests/projects/measure.py build/bin/polargen [SPEC...]
"""

import re
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

FAST = "-O3 -fno-math-errno -fno-trapping-math -fopenmp-simd -DPG_OPENMP_SIMD"
CORTEX_M4 = (
    "arm-none-eabi-gcc -mcpu=cortex-m4 -mthumb -mfloat-abi=hard -mfpu=fpv4-sp-d16 -Os"
    " -fno-math-errno -ffunction-sections -nostdlib"
    " -Wl,--gc-sections,-e,fit_solve,-u,fit_init,--unresolved-symbols=ignore-all"
)
SMALL = 'methods = {"cp"}'
FIXED = 'real = "float", rows = 32, cols = 64'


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
        compilation = seconds("cc", *FAST.split(), "-c", source, "-o", f"{folder}/solver.o")
        return 1000 * generation, source.stat().st_size / 1000, compilation


def emit_huber(polargen, folder, keys):
    fields = f'name = "fit", objective = norm1(), constraint = huber(param("delta", 1)), {keys}'
    (folder / "fit.lua").write_text(f"return problem {{ {fields} }}")
    seconds(polargen, "emit", folder / "fit.lua", "--standalone", "-o", folder)
    return folder / "fit.c"


def print_sizes(polargen, folder):
    source, built = emit_huber(polargen, folder, SMALL), folder / "built"
    print(f"small source: {source.stat().st_size / 1000:.0f} KB")
    print(f"its compilation at -O2: {seconds('cc', '-O2', '-c', source, '-o', built):.1f} s")
    seconds(*CORTEX_M4.split(), emit_huber(polargen, folder, f"{SMALL}, {FIXED}"), "-o", built)
    code = re.search(rb"\d+", subprocess.check_output(["arm-none-eabi-size", built]))[0]
    print(f"in float, Cortex-M4 code: {int(code) / 1000:.0f} KB")
    (folder / "size.c").write_text('#include "fit.h"\nchar work[FIT_WORK_SIZE] = {0};\n')
    seconds("arm-none-eabi-gcc", "-c", folder / "size.c", "-o", built)
    zeros = subprocess.check_output(["arm-none-eabi-size", built]).split()[8]
    print(f"its workspace: {int(zeros)} bytes")
    print(f"default source: {emit_huber(polargen, folder, '').stat().st_size / 1000:.0f} KB")


def main(polargen, *specs):
    if not specs:
        with tempfile.TemporaryDirectory() as folder:
            print_sizes(polargen, Path(folder))
        return
    print(f"{'spec':28}{'emit, ms':>10}{'source, KB':>12}{'compile, s':>12}")
    for spec in specs:
        print("{:28}{:10.1f}{:12.1f}{:12.1f}".format(Path(spec).stem, *measure(polargen, spec)))


if __name__ == "__main__":
    main(*sys.argv[1:])
