"""Matrices of low rank from entries and probes, in each of the three forms, judged in NumPy.

Each seed draws a gauge, a field, the measurements, a misfit and a scale, and asks for a sigma near
the misfit of the planted matrix. It then asks for the penalty weight and the budget of that answer.
The fit and f are recomputed from the factors, and the bound from y by a full decomposition.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from oracle import factors

TOL = 1e-6

# Seeds that end without a certificate, with the reason.
EXPECTED_FAILURES = {}

# Whether X is semidefinite, whether it is complex, and whether probes measure it.
KINDS = [(0, 0, 0), (1, 1, 1), (1, 0, 1), (0, 1, 0), (1, 0, 0), (0, 0, 1), (0, 1, 1)]
MISFITS = ["norm2", "huber", "counts", "norm1", "exact", "quantile", "square", "vapnik", "labels"]


class WrongError(Exception):
    pass


class UnsolvedError(Exception):
    pass


def require(condition, message):
    if not condition:
        raise WrongError(message)


class Problem:
    def __init__(self, seed):
        self.rng = rng = np.random.default_rng(seed)
        self.semidefinite, self.complex, probed = KINDS[seed % len(KINDS)]
        rows = int(rng.choice([5, 12, 20, 35] if probed else [8, 25, 60, 120]))
        cols = rows if probed or self.semidefinite else int(rows * rng.uniform(0.4, 2))
        rank = int(rng.integers(1, 3 if probed else 4))
        left = self.normal(rows, rank) * rng.uniform(0.4, 1, rank)
        right = left if self.semidefinite else self.normal(cols, rank)
        count = int(rng.uniform(4, 7) * rank * (rows if self.semidefinite else rows + cols))
        if probed:
            self.A = factors.Probes(self.normal(count, rows) / np.sqrt(rows))
        else:
            known = rng.permutation(rows * cols)[: min(count, rows * cols * 3 // 4)]
            self.A = factors.Entries((rows, cols), known // cols, known % cols)
        self.draw_data(MISFITS[seed % len(MISFITS)], self.fit(left, right), probed)

    def normal(self, *shape):
        real = self.rng.normal(size=shape)
        return (real + 1j * self.rng.normal(size=shape)) / np.sqrt(2) if self.complex else real

    def fit(self, left, right):
        values = self.A.measure(left, right)
        return values.real if self.semidefinite else values

    def draw_data(self, name, fit, probed):
        rng, self.delta = self.rng, None
        if np.iscomplexobj(fit) and name in ("counts", "quantile", "labels"):
            name = "huber"
        if name == "counts" and self.semidefinite and probed:
            fit = fit * rng.choice([5, 100])
            self.b, self.g = rng.poisson(fit).astype(float), factors.photons()
        elif name == "counts":
            fit = 3 * fit / abs(fit).max()
            self.b, self.g = rng.poisson(np.exp(fit)).astype(float), factors.poisson()
        elif name == "labels":
            fit = 2 * fit / fit.std()
            self.b, self.g = 1.0 * (rng.logistic(size=len(fit)) < fit), factors.bernoulli()
        else:
            fit = fit * 10.0 ** rng.integers(-4, 5)
            self.add_noise(name, fit)
        self.name = name
        self.sigma = float(self.g.value(fit, self.b) * rng.choice([1, 1.1, 1.5]))

    def add_noise(self, name, fit):
        size = fit.std() * self.rng.choice([0.01, 0.1]) * (name != "exact")
        noise = self.normal(len(fit)) if np.iscomplexobj(fit) else self.rng.normal(size=len(fit))
        if name in ("huber", "norm1", "quantile"):
            noise *= np.where(self.rng.random(len(fit)) < 0.05, 30, 1)
        self.b = fit + size * noise
        if name in ("huber", "vapnik"):
            self.delta = float(size)
            self.g = getattr(factors, name)(self.delta)
        elif name == "quantile":
            self.g = factors.quantile(0.25)
        else:
            self.g = getattr(factors, "norm2" if name == "exact" else name)()

    def write(self, folder):
        """Returns the arguments of `polargen solve`."""
        gauge = "psd_trace" if self.semidefinite else "nuclear"
        fields = f"objective = {gauge}(), constraint = {self.g.lua}"
        field = "true" if self.complex else "false"
        spec = folder / "spec.lua"
        spec.write_text(f'return problem {{ name = "drawn", complex = {field}, {fields} }}\n')
        words = [spec, "--set", f"delta={self.delta!r}"] if self.delta else [spec]
        if isinstance(self.A, factors.Probes):
            np.save(folder / "probes.npy", self.A.vectors)
            np.save(folder / "b.npy", self.b)
            return [*words, "--probes", folder / "probes.npy", "--b", folder / "b.npy"]
        lines = [
            f"%%MatrixMarket matrix coordinate {'complex' if self.complex else 'real'} general"
        ]
        lines.append(f"{self.A.shape[0]} {self.A.shape[1]} {len(self.b)}")
        for i, j, value in zip(self.A.rows, self.A.cols, self.b.tolist()):
            parts = f"{value.real!r} {value.imag!r}" if self.complex else repr(value)
            lines.append(f"{i + 1} {j + 1} {parts}")
        (folder / "entries.mtx").write_text("\n".join(lines) + "\n")
        return [*words, "--entries", folder / "entries.mtx"]


def measure_answer(p, answer):
    """f and the misfit, from the factors."""
    left, right = (factors.array_of(answer[side], 2) for side in ("left", "right"))
    require((len(left), len(right)) == p.A.shape == tuple(answer["shape"]), "the shape")
    require(left.shape[1] == right.shape[1] == answer["rank"], "the rank")
    require(not p.semidefinite or np.array_equal(left, right), "right is not left")
    values = factors.singular_values(left, right) if answer["rank"] else np.zeros(0)
    f, fit = values.sum(), p.fit(left, right)
    require(
        np.allclose(values, answer["singular_values"], rtol=0, atol=1e-9 * f), "singular values"
    )
    require(abs(answer["objective"] - f) <= 1e-9 * f, f"f is {f}, not {answer['objective']}")
    listed = factors.array_of(answer["fit"], 1)
    require(np.linalg.norm(listed - fit) <= 1e-9 * np.linalg.norm(p.b), "the fit")
    return f, p.g.value(fit, p.b)


def bound_of(p, answer, form, number):
    """What y proves, by weak duality."""
    y = factors.array_of(answer["y"], 1)
    if not y.any():
        return 0.0
    if form == "sigma" and number == 0:
        return factors.inner(y, p.b) / factors.polar(p.A.adjoint(y), p.semidefinite)
    u = y / answer["xi"]
    floor, polar = p.g.floor(u, p.b), factors.polar(p.A.adjoint(u), p.semidefinite)
    if form == "sigma":
        return (floor - number) / polar
    if form == "budget":
        return floor - number * polar
    return floor if polar <= number * (1 + factors.SLACK) else -np.inf


def judge(p, answer, form, number):
    require(answer["status"] != "infeasible", "infeasible, though the planted matrix is not")
    f, misfit = measure_answer(p, answer)
    bound = bound_of(p, answer, form, number)
    require(answer["lower_bound"] <= bound + 1e-8 * abs(bound), f"y proves only {bound}")
    if answer["status"] != "optimal":
        raise UnsolvedError(f"{answer['status']}, with a gap of {answer['gap']}")
    cost = {"sigma": f, "penalty-weight": misfit + number * f, "budget": misfit}[form]
    require(abs(cost - bound) <= 2 * TOL * cost, f"the cost {cost} is far from the bound {bound}")
    if form == "sigma":
        allowed = number * (1 + 2 * TOL) or 2 * TOL * np.linalg.norm(p.b)
        require(misfit <= allowed, f"the misfit {misfit} is over sigma")
    require(form != "budget" or f <= number * (1 + 2 * TOL), f"f = {f} is over the budget")


def try_seed(args, seed, folder):
    p = Problem(seed)
    words = [args.polargen, "solve", *p.write(folder), "--time-limit", args.time_limit]
    questions = [("sigma", p.sigma)]
    for form, number in questions:
        command = [str(word) for word in (*words, f"--{form}", repr(number))]
        done = subprocess.run([*command, "--json"], capture_output=True, text=True, check=False)
        title = f"{seed} ({p.name}, {p.A.shape}, {len(p.b)} measurements, by {form})"
        try:
            require(done.returncode in (0, 1) and done.stdout[:1] == "{", done.stderr)
            answer = json.loads(done.stdout)
            judge(p, answer, form, number)
        except (WrongError, UnsolvedError) as fault:
            verdict = "wrong" if isinstance(fault, WrongError) else "unsolved"
            print(f"{verdict} {title}: {fault}\n    {' '.join(command)}", flush=True)
            return verdict
        if answer["seconds"] > args.slow:
            cost = f"{answer['iterations']} iterations, {answer['seconds']:.2f} s"
            print(f"slow {title}: rank {answer['rank']}, {cost}", flush=True)
        if form == "sigma" and number > 0 and answer["rank"] > 0:
            questions += [
                ("penalty-weight", answer["penalty_weight"]),
                ("budget", answer["objective"]),
            ]
    return "solved"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("polargen", type=Path)
    parser.add_argument("seeds", nargs="*", default=["0-251"], help="such as 7 or 0-99")
    parser.add_argument("--time-limit", default="60", help="seconds, for each solve")
    parser.add_argument("--slow", type=float, default=np.inf, help="print solves that take so long")
    parser.add_argument("--keep", type=Path, help="keep the problems here")
    args = parser.parse_intermixed_args()
    ends = [word.partition("-") for word in args.seeds]
    seeds = [k for first, _, last in ends for k in range(int(first), int(last or first) + 1)]
    verdicts = []
    with tempfile.TemporaryDirectory() as scratch:
        for seed in seeds:
            folder = (args.keep or Path(scratch)) / str(seed)
            folder.mkdir(parents=True, exist_ok=True)
            verdicts.append(try_seed(args, seed, folder))
    print(", ".join(f"{count} {verdict}" for verdict, count in Counter(verdicts).items()))
    return int(
        verdicts != ["unsolved" if seed in EXPECTED_FAILURES else "solved" for seed in seeds]
    )


if __name__ == "__main__":
    sys.exit(main())
