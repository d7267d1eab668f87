"""A solver holds only what its spec can use, and follows the plan that `derive` shows."""

import re

from project import CFLAGS, POLARGEN, SOURCES, STRICT, Project, spec_text

HUBER = {"objective": "norm1()", "constraint": "huber(1)"}

# A word of each part of the runtime that a spec may do without.
PARTS = {
    "cp": "pg_chambolle_pock",
    "newton": "pg_eager_newton",
    "interior": "pg_cone_group",
    "system": "pg_cholesky",
    "working set": "pg_choose_columns",
    "fits": "pg_judge_fit",
    "stack": "pg_gather_stack",
    "intercept": "pg_best_shift",
    "outliers": "pg_find_outliers",
    "sparse": "pg_sparse_dot",
}
SECOND_ORDER = {"system", "working set", "fits"}


class Plans(Project):
    def source(self, **fields):
        self.emit(self.write("fit.lua", spec_text(**fields)), "--standalone")
        self.call("gcc", *STRICT, "-Wshadow", "-c", "out/fit.c")
        return (self.folder / "out/fit.c").read_text()

    def assert_holds(self, parts, **fields):
        source = self.source(**fields)
        self.assertEqual({part for part, word in PARTS.items() if word in source}, parts)
        self.assertNotIn("PG_HAS_", source)

    def test_methods_that_are_not_listed_are_absent(self):
        plain = {"outliers", "sparse"}
        self.assert_holds(plain | {"cp"}, **HUBER, more='methods = {"cp"}')
        self.assert_holds(plain | SECOND_ORDER | {"newton"}, **HUBER, more='methods = {"newton"}')
        self.assert_holds(
            plain | SECOND_ORDER | {"interior"}, **HUBER, more='methods = {"interior"}'
        )

    def test_what_the_problem_cannot_use_is_absent(self):
        only = 'methods = {"cp"}, layout = "dense", '
        self.assert_holds({"cp"}, constraint="square()", more=only)
        self.assert_holds({"cp", "intercept"}, more=only + "intercept = true")
        self.assert_holds({"cp"}, objective="square()", constraint="poisson()", more=only)
        with_rows = {"cp", "stack", "fits", "working set", "sparse"}
        self.assert_holds(with_rows, objective="norm1():of(difference())", more=only)

    def test_every_family_compiles_with_one_method(self):
        pairs = [
            ("nonnegative(norm2())", "margin(hinge())", "cp-primal", "sparse"),
            ("max(norm1(), norminf())", "vapnik(1)", "interior", "operator"),
            (
                'group_norm(vector("g"))',
                "plq { W = {{1, 1}}, w = {1}, L = {{1, 0}, {0, 1}} }",
                "cp",
                "any",
            ),
            ("square() + norm1()", 'weighted(bernoulli(), vector("w"))', "newton", "dense"),
        ]
        for f, g, method, layout in pairs:
            more = f'methods = {{"{method}"}}, layout = "{layout}", intercept = true'
            self.source(objective=f, constraint=g, more=more)

    def test_the_plan_follows_the_traits(self):
        def stages(**fields):
            plan = re.search(r"follow_plan\(.*?\n}", self.source(**fields), re.S)[0]
            return re.findall(r"pg_\w+\(st.*\)", plan)

        self.assertIn("pg_choose_first_columns(st, warm)", stages(**HUBER))
        kinked = " ".join(stages(objective="norm2()", constraint="quantile(0.5)"))
        self.assertNotRegex(kinked, "first_columns|ON_CURVES")
        self.assertEqual(stages(more='methods = {"cp"}'), ["pg_run_chambolle_pock(st, 0)"])
        derived = self.call(POLARGEN, "derive", "fit.lua")
        self.assertRegex(derived.split("The plan")[1], r"(?s)lists the\s+methods.*Chambolle-Pock")

    def test_a_name_that_is_no_method_or_layout_is_refused(self):
        for more, message in [
            ('methods = {"simplex"}', "no method 'simplex'; there are cp,"),
            ("methods = {}", "one or more names"),
            ('methods = "cp"', "a list"),
            ('layout = "banded"', 'the layout must be "dense"'),
        ]:
            self.assertIn(message, self.emit(self.write("fit.lua", spec_text(more=more)), status=2))

    def test_an_absent_method_is_refused_by_name(self):
        self.emit(SOURCES.parents[2] / "examples/cortex_m4/spikes.lua")
        self.call("gcc", *STRICT, *CFLAGS, "-Iout", SOURCES / "absent.c", "out/spikes.c", "-lm")
        self.call("./a.out")

    def test_solve_keeps_to_the_methods_but_finds_a_range(self):
        self.write("fit.lua", spec_text(**HUBER, more='methods = {"cp"}'))
        self.write("A.csv", "1,2\n3,1\n0,5\n2,2\n")
        self.write("b.csv", "1\n9\n4\n3\n")
        solve = POLARGEN, "solve", "fit.lua", "--A", "A.csv", "--b", "b.csv", "--sigma", "50%"
        self.env["POLARGEN_CACHE_DIR"] = str(self.folder / "cache")
        self.assertRegex(self.call(*solve, "--json"), r'(?s)"optimal".*"newton_steps": 0')
        self.assertIn("cannot be cp-primal", self.call(*solve, "--method", "cp-primal", status=2))
