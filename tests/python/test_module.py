"""polargen.solve, Solver and derive, from the build folder."""

import ast
import contextlib
import ctypes
import inspect
import io
import os
import pickle
import re
import sys
import tempfile
import tracemalloc
import unittest
from pathlib import Path
from unittest import mock

import cvxpy as cp
import numpy as np
import pandas as pd
import polargen
import scipy.sparse
from numpy.testing import assert_allclose, assert_array_equal
from polargen import CompileError, DataError, Settings, SpecError
from polargen._compile import load_runtime
from polargen._shared import _native
from project import POLARGEN, ROOT, Project, spec_text
from scipy.sparse.linalg import aslinearoperator

RANDOM = np.random.default_rng(0)
A = RANDOM.normal(size=(30, 8)) * (RANDOM.random((30, 8)) < 0.7)
B = A[:, :3] @ [1, -2, 3] + 5 + RANDOM.normal(size=30) / 4
LEAST = np.linalg.lstsq(np.c_[A, np.ones(30)], B, rcond=None)[1][0] / 2
EMPTY = 30 * B.var() / 2


def lasso_optimum(sigma):
    x, intercept = cp.Variable(8), cp.Variable()
    misfit = cp.sum_squares(B - A @ x - intercept) / 2
    return cp.Problem(cp.Minimize(cp.norm1(x)), [misfit <= sigma]).solve(cp.CLARABEL)


class Answers(unittest.TestCase):
    def test_every_form_of_matrix(self):
        sigma = LEAST + (EMPTY - LEAST) / 10
        optimum = lasso_optimum(sigma)
        forms = [
            *(np.array, np.asfortranarray, np.ndarray.tolist, aslinearoperator),
            *(scipy.sparse.csr_array, scipy.sparse.csc_matrix, scipy.sparse.coo_array),
            lambda A: pd.DataFrame(A, columns=["tocsc", "matvec", *"abcdef"]),
            lambda A: pd.DataFrame(A).astype("Float64"),
            lambda A: np.c_[A, A][:, :8],
            lambda A: np.asfortranarray(np.r_[A, A])[:30],
            lambda A: np.repeat(A, 2, axis=1)[:, ::2],
            lambda A: A[::-1].copy()[::-1],
        ]
        for form in forms:
            result = polargen.solve("lasso", form(A), pd.Series(B), sigma="10%")
            assert_allclose([result.sigma, result.objective], [sigma, optimum], rtol=3e-6)
            assert_allclose(result.fit, A @ result.x + result.intercept)

    def test_a_weight_and_a_budget_give_the_same_point(self):
        first = polargen.solve("lasso", A, B, 20, settings=Settings(tol=1e-10))
        for number in ({"penalty_weight": first.penalty_weight}, {"budget": first.objective}):
            result = polargen.solve("lasso", A, B, **number)
            assert_allclose(result.x, first.x, atol=1e-4)
            self.assertTrue(np.isnan(result.sigma))

    def test_a_share_follows_the_data(self):
        solver = polargen.Solver("lasso", A, B, "50%")
        assert_allclose(solver.solve().sigma, (LEAST + EMPTY) / 2)
        solver.update(b=2 * B)
        assert_allclose(solver.solve().sigma, 2 * (LEAST + EMPTY))
        solver.update(b=B)
        empty, by_number, least = solver.solve_path(["100%", 20, "0%"])
        assert_array_equal(empty.x, 0)
        assert_allclose(by_number.objective, lasso_optimum(20), rtol=3e-6)
        assert_allclose(least.misfit, LEAST, rtol=3e-6)

    def test_a_param_keeps_the_name_of_a_keyword(self):
        scale = 'param("budget") * param("settings", 1) * param("check", 1) * param("spec", 1)'
        spec = spec_text("numpy", f"{scale} * norm1()", "square()", 'real = "float"')
        result = polargen.solve(spec, None, [3, -1], budget=2, budget_=1, settings=0.5, spec=4)
        assert_allclose(result.x, [0.25, 0], atol=1e-6)
        self.assertEqual(result.x.dtype, np.float64)
        stopped = {"settings_": Settings(max_iterations=0), "check_": False}
        result = polargen.solve(spec, A, B, 0, budget=1, check=3, **stopped)
        self.assertEqual(result.status, "iteration_limit")

    def test_the_defaults_are_those_of_the_runtime(self):
        function = ctypes.CDLL(load_runtime()).pg_default_settings
        function.restype = _native.Settings
        for name in ("tol", "max_iterations", "time_limit", "warm_start", "check_interval"):
            self.assertEqual(getattr(function(), name), getattr(Settings(), name))

    def test_results_and_errors_pickle(self):
        with self.assertRaises(polargen.InfeasibleError) as caught:
            polargen.solve("lasso", A, B, LEAST / 2)
        error = pickle.loads(pickle.dumps(caught.exception))
        assert_array_equal(error.result.y, caught.exception.result.y)

    def test_the_matrix_is_not_copied(self):
        large = np.random.default_rng(1).normal(size=(300, 2000))
        frame = pd.DataFrame(large)

        def peak(matrix):
            tracemalloc.start()
            self.addCleanup(tracemalloc.stop)
            polargen.solve("lasso", matrix, large[:, 0], penalty_weight=200, working_set_limit=9999)
            most = tracemalloc.get_traced_memory()[1]
            tracemalloc.stop()
            return most / large.nbytes

        copied = peak(large.astype(np.float32))
        for matrix in (large, frame, large[:, :-1], scipy.sparse.csc_array(large)):
            self.assertLess(peak(matrix), copied - 0.8)

    def test_the_examples_in_the_manual(self):
        blocks = re.findall(r"(?s)```python\n(.*?)```", (ROOT / "docs/python.md").read_text())
        names = {}
        with contextlib.redirect_stdout(io.StringIO()):
            exec("".join(block for block in blocks if "robust_fit" not in block), names)
        assert_array_equal(np.flatnonzero(names["result"].x), [7, 42])
        self.assertGreater(names["chosen"].score(names["A"], names["b"]), 0.99)


class Faults(unittest.TestCase):
    def test_bad_arguments_are_named(self):
        faults = {
            "^tua is not a param of quantile_regression; it has tau": {"tua": 1},
            r"^tau .*\[0, 1\]": {"tau": 2},
            "^sigma must be a number, or a share": {"sigma": "10"},
            "^sigma must be .* not '101%'": {"sigma": "101%"},
            "^sigma must be .* not 'nan%'": {"sigma": "nan%"},
            "^penalty_weight .* only sigma can be a share": {"penalty_weight": "10%"},
            "^budget cannot be given together with sigma": {"sigma": "1%", "budget": 1},
        }
        for message, arguments in faults.items():
            with self.assertRaisesRegex(DataError, message):
                polargen.solve("quantile_regression", A, B, **arguments)
        with self.assertRaisesRegex(DataError, "^groups is needed by group_lasso"):
            polargen.solve("group_lasso", A, B, 20)

    def test_bad_specs_are_explained(self):
        faults = {
            "laso": "did you mean the ready spec 'lasso'",
            "--help": "--help: No such file",
            "\nreturn problem { objective = norm3() }": "^<spec>:2: unknown name 'norm3'",
            None: "must be a name, a path or Lua text, not NoneType",
        }
        for spec, message in faults.items():
            self.assertRaisesRegex(SpecError, message, polargen.solve, spec, A, B)
            self.assertRaisesRegex(SpecError, message, polargen.derive, spec)


class Cache(Project):
    def objective(self, spec):
        return polargen.solve(spec, None, [3.0, 4.0]).objective

    def test_a_spec_is_compiled_once_and_again_when_a_file_changes(self):
        spec = self.write("fit.lua", spec_text(objective='require("scale") * norm1()'))
        self.write("scale.lua", "return 1")
        self.assertAlmostEqual(self.objective(spec), 7, places=4)
        with mock.patch("subprocess.run", side_effect=AssertionError):
            self.assertAlmostEqual(self.objective(str(spec)), 7, places=4)
        (entry,) = (path for path in Path(os.environ["POLARGEN_CACHE_DIR"]).iterdir())
        before = entry.stat().st_ino
        self.call(sys.executable, "-c", "import polargen; polargen.solve('fit.lua', None, [1])")
        self.assertEqual(entry.stat().st_ino, before)
        self.write("scale.lua", "return 2")
        self.assertAlmostEqual(self.objective(spec), 14, places=4)

    def setUp(self):
        cache = tempfile.TemporaryDirectory(prefix="polargen-")
        self.addCleanup(cache.cleanup)
        self.enterContext(mock.patch.dict(os.environ, POLARGEN_CACHE_DIR=cache.name))
        super().setUp()

    def test_without_a_cache_it_warns(self):
        os.environ["POLARGEN_CACHE_DIR"] = str(self.write("file", ""))
        with self.assertWarnsRegex(RuntimeWarning, "not cached.*POLARGEN_CACHE_DIR"):
            self.assertAlmostEqual(self.objective(spec_text("uncached")), 7, places=4)

    def test_without_a_compiler_it_says_so(self):
        os.environ["CC"] = str(self.folder / "none")
        self.assertRaisesRegex(CompileError, "needs a C compiler", self.objective, spec_text())


class Parity(Project):
    def test_it_offers_what_a_generated_package_does(self):
        self.emit("lasso", "--python")
        tree = ast.parse((self.folder / "out/python/lasso/__init__.py").read_text())
        (names,) = (node.value for node in tree.body if isinstance(node, ast.Assign))
        self.assertLessEqual(set(ast.literal_eval(names)), set(polargen.__all__))
        (solver,) = (node for node in tree.body if isinstance(node, ast.ClassDef))
        methods = {node.name: node for node in solver.body if isinstance(node, ast.FunctionDef)}
        pairs = [(getattr(polargen.Solver, name), method) for name, method in methods.items()]
        for ours, theirs in [*pairs, (polargen.solve, methods["__init__"])]:
            wanted = {each.arg for each in theirs.args.args[1:] + theirs.args.kwonlyargs}
            self.assertLessEqual(wanted, set(inspect.signature(ours).parameters))


class Derive(Project):
    def test_it_is_what_the_command_prints(self):
        derivation = polargen.derive(ROOT / "specs/svm.lua")
        self.assertEqual(str(derivation), self.call(POLARGEN, "derive", "svm"))
        self.assertEqual(derivation.latex, self.call(POLARGEN, "derive", "svm", "--format=latex"))
        summary = polargen.derive((ROOT / "specs/svm.lua").read_text(), summary=True)
        self.assertEqual(repr(summary), self.call(POLARGEN, "derive", "svm", "--summary"))

    def test_a_notebook_gets_dollars(self):
        derivation = polargen.derive("lasso")
        shown = derivation._repr_markdown_()
        self.assertEqual(
            shown.count("$$\n\\begin{array}"), derivation.markdown.count("```math\n\\begin{array}")
        )
        self.assertIn("the objective $f$ and", shown)
        self.assertNotRegex(shown, r"```|\$`")
