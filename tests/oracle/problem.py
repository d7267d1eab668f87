"""A problem's data, its CVXPY model, and a run of `polargen solve` on it."""

import json
import subprocess
from dataclasses import dataclass

import cvxpy as cp
import numpy as np
import scipy.io
import scipy.sparse

from oracle.functions import Function


@dataclass
class Problem:
    name: str
    f: Function
    g: Function
    A: object
    b: np.ndarray
    sigma: float = 0.0
    intercept: bool = False

    def argument(self, fit):
        return fit if self.g.of_fit else self.b - fit

    def misfit(self, x, intercept=0.0):
        """In extended precision, where the machine has it and A is dense and small."""
        small = not scipy.sparse.issparse(self.A) and self.A.size < 10**5
        fit = (self.A.astype(np.longdouble) if small else self.A) @ x + intercept
        return self.g.value(self.argument(fit))

    def fit(self, x, intercept=0.0):
        """Always in extended precision, where the machine has it."""
        used = np.flatnonzero(x)
        return self.A[:, used].astype(np.longdouble) @ x[used] + np.longdouble(intercept)

    def column_norms(self):
        squares = self.A.multiply(self.A) if scipy.sparse.issparse(self.A) else self.A**2
        return np.sqrt(np.asarray(squares.sum(axis=0)).ravel())

    def cvxpy_misfit(self, A, x):
        """The misfit's expression, its constraints, and the intercept's variable."""
        intercept = cp.Variable() if self.intercept else cp.Constant(0.0)
        fit = A @ x + intercept if self.intercept else A @ x
        return *self.g.expression(self.argument(fit)), intercept

    def model(self):
        """The CVXPY problem, x, and the intercept."""
        x = cp.Variable(self.A.shape[1])
        objective, domain = self.f.expression(x)
        misfit, auxiliary, intercept = self.cvxpy_misfit(self.A, x)
        constraints = [misfit <= self.sigma, *domain, *auxiliary]
        return cp.Problem(cp.Minimize(objective), constraints), x, intercept

    def inputs(self):
        return {**(self.f.inputs or {}), **(self.g.inputs or {})}

    def spec(self, name="problem", real="double"):
        precision = "" if real == "double" else f'  real = "{real}",\n'
        return (
            f'return problem {{\n  name = "{name}",\n  objective = {self.f.lua},\n'
            f"  constraint = {self.g.lua},\n  intercept = {str(self.intercept).lower()},\n"
            f"{precision}}}\n"
        )

    def write(self, folder):
        """Writes the files, and returns the arguments of `polargen solve` for them, but sigma."""
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "spec.lua").write_text(self.spec())
        matrix = folder / ("A.mtx" if scipy.sparse.issparse(self.A) else "A.npy")
        (scipy.io.mmwrite if scipy.sparse.issparse(self.A) else np.save)(matrix, self.A)
        np.save(folder / "b.npy", self.b)
        words = [folder / "spec.lua", "--A", matrix, "--b", folder / "b.npy"]
        for name, value in self.inputs().items():
            if np.ndim(value) > 0:
                np.save(folder / f"{name}.npy", value)
            given = folder / f"{name}.npy" if np.ndim(value) > 0 else repr(float(value))
            words += ["--set", f"{name}={given}"]
        return [str(word) for word in words]


def run_polargen(polargen, words, *options):
    done = subprocess.run(
        [str(polargen), "solve", *words, "--json", *map(str, options)],
        capture_output=True,
        text=True,
        check=False,
    )
    if done.returncode not in (0, 1):
        raise RuntimeError(f"polargen ended with {done.returncode}: {done.stderr.strip()}")
    return json.loads(done.stdout)
