"""The benchmark's table, its geometric means and its plot."""

import matplotlib.pyplot as plt
import numpy as np
import scipy.sparse
from bench.peers import PEERS

SOLVERS = ["polargen", *PEERS]


def cell(timing):
    if timing is None:
        return ""
    number = f"{float(f'{1e3 * timing.seconds:.3g}'):,.10g}"
    return {"": number, "failed": "failed", "timed out": f"> {number}"}[timing.verdict]


def markdown(header, rows):
    lines = [header, ["---", *["---:"] * (len(header) - 1)], *rows]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def table(results):
    rows = [[problem.name, *(cell(row.get(name)) for name in SOLVERS)] for problem, row in results]
    return markdown(["Milliseconds", *SOLVERS], rows)


def speedup(row, names):
    """Over the fastest of these peers. A time-out counts as its limit; a failure does not count."""
    times = [row[name].seconds for name in names if name in row and row[name].verdict != "failed"]
    return min(times) / row["polargen"].seconds if times and not row["polargen"].verdict else None


def is_large_and_dense(problem):
    return not scipy.sparse.issparse(problem.A) and problem.A.size >= 50000


def means(results):
    rows = []
    for names, scope, applies in [
        (["ECOS", "Clarabel"], "dense, 50,000 entries or more", is_large_and_dense),
        (["ECOS", "Clarabel"], "all", lambda _: True),
        (["SCS"], "dense, 50,000 entries or more", is_large_and_dense),
        (["spgl1"], "2-norm", lambda _: True),
        (["celer", "skglm"], "wide 2-norm and logistic", lambda _: True),
    ]:
        ratios = [speedup(row, names) for problem, row in results if applies(problem)]
        if ratios := [ratio for ratio in ratios if ratio]:
            figures = np.exp(np.mean(np.log(ratios))), min(ratios)
            peer = " and ".join(names).join(["the faster of " * (len(names) > 1), ""])
            rows.append([f"{peer}: {scope}", str(len(ratios)), *(f"{f:.3g}" for f in figures)])
    return markdown(["Times faster than", "Problems", "Geometric mean", "Least"], rows)


def plot(results, path):
    """A row for each problem. A hollow mark is a time-out, and failures stand at the right edge."""
    plt.switch_backend("svg")
    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "polargen"})
    figure, axes = plt.subplots(figsize=(9, 1.2 + 0.26 * len(results)), layout="constrained")
    edge = 4e3 * max(t.seconds for _, row in results for t in row.values() if t.verdict != "failed")
    for k, (name, marker) in enumerate(zip(SOLVERS, "osD^vP*")):
        colour = "black" if k == 0 else f"C{k - 1}"
        axes.plot([], [], marker, color=colour, label=name)
        for place, (_, row) in enumerate(results):
            if name in row:
                timing = row[name]
                at = edge * 1.25**k if timing.verdict == "failed" else 1e3 * timing.seconds
                axes.plot(
                    at, place, marker, color=colour, fillstyle="none" if timing.verdict else "full"
                )
    axes.axvspan(edge, edge * 5, color="0.92", zorder=0)
    axes.text(edge * 2.2, -0.8, "failed", ha="center", va="bottom")
    axes.set_yticks(range(len(results)), [problem.name for problem, _ in results])
    axes.set(
        xscale="log", xlabel="milliseconds to an answer within 1e-6 (hollow: timed out or failed)"
    )
    axes.set(ylim=(len(results) - 0.3, -0.7), xlim=(None, edge * 5))
    axes.grid(alpha=0.3)
    figure.legend(loc="outside upper center", ncols=len(SOLVERS), frameon=False)
    figure.savefig(path, metadata={"Date": None, "Creator": None})
