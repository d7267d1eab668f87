"""Runs `polargen solve` on arrays, and prints tables. It needs only NumPy and SciPy."""

import json
import os
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import scipy.io
import scipy.sparse

TIME_LIMIT = 120


class Command:
    """A spec and its data, in files for as long as this lives. A may be None, for the identity."""

    def __init__(self, build, fields, A, b, **vectors):
        self.scratch = tempfile.TemporaryDirectory()
        folder = Path(self.scratch.name)
        (folder / "job.lua").write_text(f'return problem {{ name = "job", {fields} }}')
        self.words = [build / "bin" / "polargen", "solve", folder / "job.lua", "--json"]
        self.words += ["--time-limit", TIME_LIMIT]
        for name, value in {"A": A, "b": b, **vectors}.items():
            if value is None:
                continue
            path = folder / (name + (".mtx" if scipy.sparse.issparse(value) else ".npy"))
            (scipy.io.mmwrite if scipy.sparse.issparse(value) else np.save)(path, value)
            self.words += [f"--{name}", path] if name in ("A", "b") else ["--set", f"{name}={path}"]

    def run(self, *options, threads=1):
        """The JSON answer, with the process's peak resident bytes as `peak`."""
        env = {**os.environ, "OPENBLAS_NUM_THREADS": str(threads), "OMP_NUM_THREADS": str(threads)}
        words = ["time", "--format=%M", *map(str, [*self.words, *options])]
        done = subprocess.run(words, capture_output=True, text=True, env=env, check=False)
        if done.returncode != 0:
            status = json.loads(done.stdout)["status"] if done.stdout else done.stderr
            raise RuntimeError(f"polargen gave no certificate: {status}")
        return {**json.loads(done.stdout), "peak": 1024 * int(done.stderr.split()[-1])}

    def best(self, *options, threads=1):
        """The quicker of two runs, unless one takes long."""
        runs = [self.run(*options, threads=threads)]
        runs += [self.run(*options, threads=threads)] if runs[0]["seconds"] < 2 else []
        return min(runs, key=lambda answer: answer["seconds"])


def figure(number):
    """Three significant digits."""
    return f"{float(f'{number:.3g}'):,.10g}"


def print_row(*cells):
    print(f"| {' | '.join(c if isinstance(c, str) else figure(c) for c in cells)} |", flush=True)


def print_header(*titles):
    print_row(*titles)
    print_row("---", *["---:"] * (len(titles) - 1))


def print_mean(ratios):
    mean = np.exp(np.mean(np.log(ratios)))
    print(f"\nGeometric mean {figure(mean)}, least {figure(min(ratios))}.\n", flush=True)
