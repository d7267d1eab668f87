"""Files as R, pandas, NumPy, SciPy and scikit-learn write them give the answer of their numbers,
and are refused at the right row if one of those is missing."""

import re
import subprocess
import unittest
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import scipy.io
import scipy.sparse
from harness import ProgramTest
from sklearn.datasets import dump_svmlight_file

ROWS, COLS = 12, 3
SPOILT_ROWS = [0, 5, ROWS - 1]


def make_problems():
    """Of unrounded, rounded and whole numbers. Each b is A x, so least squares must return x."""
    generator = np.random.default_rng(1)
    normal, x = generator.normal(size=(ROWS, COLS)), np.array([2, -1, 3])
    matrices = {
        "unrounded": normal,
        "rounded": np.round(300 * normal, 1),
        "whole": generator.integers(1, 50, (ROWS, COLS)),
    }
    return {name: (A, A @ x) for name, A in matrices.items()}, x.tolist()


PROBLEMS, X = make_problems()


def spoil(array, row):
    spoilt = array.astype(float)
    spoilt[row] = np.nan
    return spoilt


class Writers(ProgramTest):
    def words(self, *data):
        return [self.spec("norm2()"), *data, "--sigma", 1e-5]

    def assert_read(self, *data, x=X):
        with self.subTest(data):
            self.assert_close(self.solve(*self.words(*data))["x"], x, 1e-5)

    def assert_row_refused(self, name, row, *data):
        """A message counts the lines of the file, and the rows of data are its last."""
        line = len(self.read(name).splitlines()) - ROWS + row + 1
        with self.subTest(data, row=row):
            _, err = self.polargen("solve", *self.words(*data), status=2)
            self.assertRegex(err, rf"polargen: {re.escape(name)}(: row |:){line}\b")

    def assert_refused_with(self, message, *data):
        with self.subTest(data):
            self.assert_refused(["solve", *self.words(*data)], message)

    def check_pairs(self, writers):
        """Each writer takes a matrix or a vector, and a path."""
        for kind, write in writers.items():
            for problem, (A, b) in PROBLEMS.items():
                names = f"A_{problem}.{kind}", f"b_{problem}.{kind}"
                write(A, self.folder / names[0])
                write(b, self.folder / names[1])
                self.assert_read("--A", names[0], "--b", names[1])

    def check_gaps(self, writers):
        A, b = PROBLEMS["rounded"]
        np.save(self.folder / "A.npy", A)
        np.save(self.folder / "b.npy", b)
        for kind, write in writers.items():
            for row in SPOILT_ROWS:
                write(spoil(A, row), self.folder / f"A.{kind}")
                write(spoil(b, row), self.folder / f"b.{kind}")
                self.assert_row_refused(f"A.{kind}", row, "--A", f"A.{kind}", "--b", "b.npy")
                self.assert_row_refused(f"b.{kind}", row, "--A", "A.npy", "--b", f"b.{kind}")


class R(Writers):
    def run_writers(self, arrays):
        for name, array in arrays.items():
            matrix = array.reshape(ROWS, -1)
            np.r_[matrix.shape, matrix.T.ravel()].astype(float).tofile(self.folder / f"{name}.bin")
        command = ["Rscript", "--vanilla", Path(__file__).with_name("writers.R")]
        return subprocess.check_output(command, cwd=self.folder, text=True).split()

    def test_tables(self):
        for problem, (A, b) in PROBLEMS.items():
            arrays = {f"A_{problem}": A, f"b_{problem}": b, f"all_{problem}": np.c_[A, b]}
            for kind in self.run_writers(arrays):
                self.assert_read("--A", f"A_{problem}.{kind}", "--b", f"b_{problem}.{kind}")
            for kind in ["table", "csv", "csv2", "decimal_commas"]:
                self.assert_read("--data", f"all_{problem}.{kind}", "--response", "V4")

    def test_missing_values(self):
        A, b = PROBLEMS["rounded"]
        arrays = {"A": A, "b": b}
        arrays |= {f"{name}{row}": spoil(arrays[name], row) for name in "Ab" for row in SPOILT_ROWS}
        kinds = self.run_writers(arrays)
        for row in SPOILT_ROWS:
            for kind in kinds:
                bad_a = "--A", f"A{row}.{kind}", "--b", f"b.{kind}"
                bad_b = "--A", f"A.{kind}", "--b", f"b{row}.{kind}"
                if kind == "market":
                    self.assert_refused_with(f"row {row + 1}, column 1", *bad_a)
                else:
                    self.assert_row_refused(bad_a[1], row, *bad_a)
                if kind in ("market", "write"):
                    self.assert_refused_with("missing", *bad_b)
                else:
                    self.assert_row_refused(bad_b[3], row, *bad_b)


def to_csv(array, path, named=True, labels=None, **options):
    if array.ndim == 1:
        table = pd.Series(array, labels, name="y" if named else None)
    else:
        table = pd.DataFrame(array, labels, list("uvwy")[: array.shape[1]] if named else None)
    table.to_csv(path, **options)


def saved_again(array, path, times, index=True, **options):
    to_csv(array, path, **options)
    for _ in range(times):
        pd.read_csv(path).to_csv(path, index=index)


def with_levels(array, path, names=None, labels=None, **options):
    matrix = array.reshape(ROWS, -1)
    pairs = [("a", "min"), ("a", "max"), ("c", "min")][: matrix.shape[1]]
    columns = pd.MultiIndex.from_tuples(pairs, names=names)
    pd.DataFrame(matrix, labels, columns).to_csv(path, **options)


class Pandas(Writers):
    def writers(self):
        indexes = {
            "range": None,
            "shuffled": np.random.default_rng(2).permutation(100)[:ROWS],
            "repeated": np.arange(ROWS) % 4,
            "words": [f"plot {letter}" for letter in "abcdefghijkl"],
            "dates": pd.date_range("2024-01-01 06:30", periods=ROWS, freq="D"),
            "multi": pd.MultiIndex.from_product([[2023, 2024], range(6)]),
            "deep": pd.MultiIndex.from_product([["n", "s"], [0, 1], range(3)]),
        }
        writers = {
            "no_index": partial(to_csv, index=False),
            "bare": partial(to_csv, index=False, header=False),
            "tabs": partial(to_csv, sep="\t"),
            "blanks": partial(to_csv, sep=" ", na_rep="nan"),
            "european": partial(to_csv, sep=";", decimal=","),
            "short_header": partial(to_csv, sep="\t", index_label=False),
            "twice": partial(saved_again, times=1),
            "thrice": partial(saved_again, times=2),
            "twice_no_index": partial(saved_again, times=2, index=False),
            "twice_unnamed": partial(saved_again, times=1, named=False),
            "twice_multi": partial(saved_again, times=1, labels=indexes["multi"]),
            "levels": with_levels,
            "levels_multi": partial(with_levels, labels=indexes["multi"]),
            "levels_named_index": partial(with_levels, labels=pd.RangeIndex(ROWS, name="id")),
            "named_levels": partial(with_levels, names=["what", "how"]),
        }
        for name, labels in indexes.items():
            writers[name] = partial(to_csv, labels=labels)
            writers[f"{name}_unnamed"] = partial(to_csv, labels=labels, named=False)
        return writers

    def test_frames_and_series(self):
        self.check_pairs(self.writers())

    def test_missing_values(self):
        self.check_gaps(self.writers())

    def test_a_response_in_the_frame(self):
        A, b = PROBLEMS["rounded"]
        for kind in ["range", "no_index", "thrice", "multi", "deep", "dates"]:
            self.writers()[kind](np.c_[A, b], self.folder / kind)
            self.assert_read("--data", kind, "--response", "y")
        pd.DataFrame(A).assign(y=b).to_csv(self.folder / "assigned")
        self.assert_read("--data", "assigned", "--response", "y")

    def test_neither_names_nor_an_index(self):
        for problem, (A, b) in PROBLEMS.items():
            to_csv(A, self.folder / problem, named=False, index=False)
            to_csv(b, self.folder / "b", named=False, index=False)
            self.assert_read("--A", problem, "--b", "b", "--header", 1)
            if problem != "whole":
                self.assert_read("--A", problem, "--b", "b")
        for problem in ["rounded", "unrounded"]:
            to_csv(np.c_[PROBLEMS[problem]], self.folder / problem, named=False, index=False)
            self.assert_read("--data", problem, "--response", 3)

    def test_an_empty_last_column(self):
        A, b = PROBLEMS["rounded"]
        np.save(self.folder / "b.npy", b)
        for kind in ["range", "range_unnamed", "no_index", "tabs", "levels"]:
            self.writers()[kind](np.c_[A[:, :2], np.full(ROWS, np.nan)], self.folder / kind)
            self.assert_row_refused(kind, 0, "--A", kind, "--b", "b.npy")


def savetxt(array, path, **options):
    np.savetxt(path, array, **options)


def mmwrite(array, path, form=np.asarray):
    with open(path, "wb") as file:
        scipy.io.mmwrite(file, form(array.reshape(ROWS, -1)))


class NumPyAndSciPy(Writers):
    def test_text(self):
        writers = {
            "txt": savetxt,
            "csv": partial(savetxt, delimiter=","),
            "headed": partial(savetxt, header="u v w"),
        }
        self.check_pairs(writers)
        self.check_gaps(writers)

    def test_every_real_type(self):
        A, b = PROBLEMS["whole"]
        np.save(self.folder / "b.npy", b)
        for code in np.typecodes["AllInteger"] + "efd":
            for order, layout in [("<", "C"), (">", "F")]:
                np.save(self.folder / f"{code}{layout}.npy", A.astype(order + code, layout))
                self.assert_read("--A", f"{code}{layout}.npy", "--b", "b.npy")
        np.save(self.folder / "bool.npy", A > 25)
        np.save(self.folder / "b.npy", (A > 25) @ X)
        self.assert_read("--A", "bool.npy", "--b", "b.npy")

    def test_other_types_are_not_told_to_lose_data(self):
        A, _ = PROBLEMS["whole"]
        for code, message in [
            ("c8", "complex numbers"),
            ("c16", "complex numbers"),
            ("G", "complex numbers"),
            ("O", "Python objects"),
            ("U3", "text"),
            ("S3", "text"),
            ("M8[D]", "dates"),
            ("m8[s]", "durations"),
            ("f8,f8", "records"),
        ]:
            np.save(self.folder / "A.npy", A.astype(code))
            words = self.words("--data", "A.npy", "--response", 1)
            _, err = self.polargen("solve", *words, status=2)
            self.assertIn(message, err)
            self.assertNotIn("astype", err)

    def test_complex_text(self):
        A, _ = PROBLEMS["rounded"]
        for name, write in {"txt": savetxt, "csv": to_csv, "market": mmwrite}.items():
            write(A * (1 + 1j), self.folder / name)
            self.assert_refused_with("complex numbers", "--data", name, "--response", 2)

    def test_matrix_market(self):
        writers = {"array": mmwrite, "coordinate": partial(mmwrite, form=scipy.sparse.coo_array)}
        self.check_pairs(writers)
        for name, write in writers.items():
            write(spoil(PROBLEMS["rounded"][0], 5), self.folder / name)
            self.assert_refused_with("row 6, column 1", "--A", name, "--b", f"b_rounded.{name}")


class ScikitLearn(Writers):
    def dump(self, name, A, b, **options):
        dump_svmlight_file(A, b, str(self.folder / name), **options)
        return name

    def test_each_base_with_and_without_queries(self):
        for problem, (A, b) in PROBLEMS.items():
            A, b = np.r_[np.zeros((1, COLS), A.dtype), A], np.r_[0, b]
            for zero_based in [True, False]:
                for queries in [None, np.arange(ROWS + 1) // 4]:
                    name = self.dump(problem, A, b, zero_based=zero_based, query_id=queries)
                    self.assert_read("--data", name)

    def test_an_empty_first_column(self):
        A, b = PROBLEMS["rounded"]
        A = np.c_[np.zeros(ROWS), A]
        self.assert_read("--data", self.dump("zero", A, b, comment="c"), x=[0, *X])
        name = self.dump("one", A, b, comment="c", zero_based=False)
        self.assert_read("--data", name, x=[0, *X])
        _, err = self.polargen("solve", *self.words("--data", self.dump("unsaid", A, b)))
        self.assertIn("taken to count from 1", err)

    def test_several_labels(self):
        A, _ = PROBLEMS["whole"]
        for first in [[1, 1], [0, 1], [0, 0]]:
            labels = np.r_[[first], np.ones((ROWS - 1, 2), int)]
            self.assert_refused_with(
                "multilabel", "--data", self.dump("t", A, labels, multilabel=True)
            )


if __name__ == "__main__":
    unittest.main()
