"""polargen_add_solver, by each way of getting polargen and with each build tool."""

import json
import shutil

from project import CMAKE, DOUBLE_SPEC, FLOAT_SPEC, POLARGEN, ROOT, SOURCES, Project, spec_text

MAKE = "Unix Makefiles"
FIND = "find_package(polargen 0.1 REQUIRED)"
NO_BLAS = "-DPOLARGEN_LAPACKE_LIBRARY="

# The target's name is not the spec's, and the solver's user is in another folder.
LISTS = """cmake_minimum_required(VERSION 3.20)
project(consumer LANGUAGES C)
set(CMAKE_BUILD_TYPE Debug)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_DISABLE_FIND_PACKAGE_PkgConfig ON)
{get_polargen}
polargen_add_solver(solver SPEC "the specs/fit.lua" {options})
{more}
add_subdirectory(app)
"""
APP = """add_executable(app {main})
target_link_libraries(app PRIVATE solver)
"""
# Targets of the user's own with the names of system libraries. Nothing may link to them.
NAMESAKES = """
add_executable(m EXCLUDE_FROM_ALL app/in_double.c)
add_executable(dl EXCLUDE_FROM_ALL app/in_double.c)
"""
ON_BLAS = "target_link_libraries(solver PRIVATE polargen::blas)"

IMPORTER = """cmake_minimum_required(VERSION 3.20)
project(importer LANGUAGES C)
find_package(robust_fit REQUIRED)
add_executable(app in_double.c)
target_link_libraries(app PRIVATE robust_fit::robust_fit)
"""


class Consumer(Project):
    def create(self, get_polargen, options="", more="", main="in_double.c"):
        lists = LISTS.format(get_polargen=get_polargen, options=options, more=more)
        self.write("my project/CMakeLists.txt", lists)
        shutil.copytree(SOURCES, self.folder / "my project/app")
        self.write("my project/app/CMakeLists.txt", APP.format(main=main))
        self.write_spec(DOUBLE_SPEC.read_text())

    def write_spec(self, contents, name="fit"):
        return self.write(f"my project/the specs/{name}.lua", contents)

    def build_and_run(self, *options, generator="Ninja"):
        self.configure("my project", *options, generator=generator)
        self.build("--parallel", "2")
        self.call("build/app/app")
        self.assertEqual(self.rebuilt(), set())
        self.assertNotIn(" -W", (self.folder / "build/compile_commands.json").read_text())

    def rebuilt(self):
        steps = {"Generating the solver": "spec", "solver.c.o": "solver", "in_double.c.o": "app"}
        log = self.build()
        return {step for sign, step in steps.items() if sign in log}

    def check_edits(self):
        everything = {"spec", "solver", "app"}
        loss = 'return huber(param("delta", {}))\n'
        self.write_spec(loss.format(2), "loss")
        self.write_spec(spec_text("robust_fit", constraint='require("loss")'))
        self.assertEqual([self.rebuilt(), self.rebuilt()], [everything, set()])
        self.write_spec(loss.format(3), "loss")
        self.assertEqual([self.rebuilt(), self.rebuilt()], [everything, set()])
        self.write_spec("-- Only a comment is new.\n" + loss.format(3), "loss")
        self.assertEqual([self.rebuilt(), self.rebuilt()], [{"spec"}, set()])
        self.write_spec("return (", "loss")
        self.assertIn("loss.lua:1", self.build(status=None))
        self.assertIn("loss.lua:1", self.build(status=None))
        self.write_spec("", "loss").unlink()
        self.write_spec(spec_text("renamed"))
        self.assertIn("robust_fit.h", self.build(status=None))
        self.write_spec(DOUBLE_SPEC.read_text())
        self.assertEqual([self.rebuilt(), self.rebuilt()], [everything, set()])
        self.call("build/app/app")

    def copy_source(self):
        source = self.folder / "polargen"
        for part in ("gen", "runtime", "templates"):
            shutil.copytree(ROOT / part, source / part)
        shutil.copy(ROOT / "CMakeLists.txt", source)
        return source

    def subdirectory(self):
        return f'add_subdirectory("{self.copy_source()}" polargen)'

    def fetch(self):
        source = self.copy_source()
        author = "-c", "user.name=test", "-c", "user.email=test@example.org"
        for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "."], ["tag", "v"]):
            self.call("git", *author, *step, cwd=source)
        return f"""include(FetchContent)
            FetchContent_Declare(polargen GIT_REPOSITORY "{source.as_uri()}" GIT_TAG v)
            FetchContent_MakeAvailable(polargen)"""


class Installed(Consumer):
    def setUp(self):
        super().setUp()
        self.prefix = self.install()

    def test_ninja(self):
        self.create(FIND)
        self.build_and_run()
        self.check_edits()

    def test_make(self):
        self.create(FIND)
        self.build_and_run(generator=MAKE)
        self.check_edits()

    def test_the_library_keeps_the_interfaces_promises(self):
        self.create(FIND, main="interface.c")
        self.build_and_run()

    def test_standalone_needs_no_blas_and_withstands_fast_math(self):
        self.create(FIND, "STANDALONE")
        self.build_and_run(NO_BLAS, "-DCMAKE_C_FLAGS=-ffast-math")

    def test_standalone_can_link_to_blas(self):
        self.create(FIND, "STANDALONE", ON_BLAS + NAMESAKES)
        self.build_and_run()
        self.assertIn("cblas_", self.call("nm", "build/libsolver.a"))

    def test_the_package_may_be_found_in_other_folders(self):
        for folder in ("one", "two"):
            self.write(f"my project/{folder}/CMakeLists.txt", FIND)
        self.create("add_subdirectory(one)\nadd_subdirectory(two)", more=ON_BLAS + NAMESAKES)
        self.build_and_run()

    def test_a_project_without_c_is_told_so(self):
        self.write("my project/one/CMakeLists.txt", FIND)
        self.create("add_subdirectory(one)")
        lists = self.folder / "my project/CMakeLists.txt"
        lists.write_text(lists.read_text().replace("LANGUAGES C", "LANGUAGES NONE"))
        self.assertRegex(self.configure("my project", status=None), r"Add\s+C\s+to")

    def test_a_build_tool_that_reads_no_depfile_generates_each_time(self):
        self.create(f"{FIND}\nset(CMAKE_VERSION 3.20.6)\nset(CMAKE_GENERATOR Xcode)")
        self.write_spec(spec_text("robust_fit", constraint='require("loss")'))
        self.write_spec('return huber(param("delta", 2))', "loss")
        self.configure("my project")
        self.assertNotIn("depfile", (self.folder / "build/build.ninja").read_text())
        self.assertEqual([self.rebuilt(), self.rebuilt()], [{"spec", "solver", "app"}, {"spec"}])
        self.write_spec('return huber(param("delta", 3))', "loss")
        self.assertEqual(self.rebuilt(), {"spec", "solver", "app"})

    def test_a_float_spec_brings_its_own_runtime(self):
        self.create(FIND, main="in_float.c")
        self.write_spec(FLOAT_SPEC.read_text())
        self.build_and_run()

    def test_a_missing_runtime_is_explained(self):
        self.create(FIND)
        self.assertRegex(self.configure("my project", NO_BLAS, status=None), r"Add\s+STANDALONE")

    def test_a_misspelt_keyword_is_refused(self):
        self.create(FIND, "STANDALON")
        self.assertIn("usage", self.configure("my project", status=None))

    def test_the_package_names_no_folder_of_this_build(self):
        for path in [*self.prefix.rglob("*.cmake"), *self.prefix.rglob("*.pc")]:
            for folder in (ROOT, POLARGEN.parent.parent, self.folder):
                self.assertNotIn(f"{folder}/", path.read_text(), path)


class Exported(Consumer):
    """The manual's way to install a solver, and a project that uses the installation alone."""

    def export(self, get_polargen, options):
        manual = (ROOT / "docs/building.md").read_text()
        recipe = next(block for block in manual.split("```cmake\n") if "install(EXPORT" in block)
        recipe = recipe.split("```")[0].replace(" STANDALONE", options)
        head = "cmake_minimum_required(VERSION 3.20)\nproject(exporter LANGUAGES C)\n"
        self.write("exporter/CMakeLists.txt", f"{head}{get_polargen}\n{recipe}")
        shutil.copy(DOUBLE_SPEC, self.folder / "exporter")
        self.configure("exporter", "-DCMAKE_BUILD_TYPE=Debug")

    def install_and_import(self, first=""):
        self.build()
        self.call(CMAKE, "--install", "build", "--prefix", "staged")
        for folder in ("build", "exporter"):
            shutil.rmtree(self.folder / folder)
        prefix = (self.folder / "staged").rename(self.folder / "solver prefix")
        self.assertEqual([path.name for path in prefix.rglob("*.h")], ["robust_fit.h"])
        shutil.copytree(SOURCES, self.folder / "importer")
        self.write("importer/CMakeLists.txt", IMPORTER.replace("find_", f"{first}\nfind_"))
        self.configure("importer", f"-DCMAKE_PREFIX_PATH={prefix}")
        self.build()
        self.call("build/app")

    def test_a_standalone_solver_needs_no_polargen(self):
        self.install()
        self.export(FIND, " STANDALONE")
        self.env.pop("CMAKE_PREFIX_PATH")
        self.install_and_import()

    def test_a_linked_solver_needs_the_package(self):
        self.install()
        self.export(FIND, "")
        self.install_and_import(first=FIND)

    def test_a_polargen_inside_the_project_can_be_installed_with_it(self):
        self.export(f'set(POLARGEN_INSTALL ON)\nadd_subdirectory("{ROOT}" polargen)', "")
        exported = next(self.folder.glob("build/CMakeFiles/Export/*/robust_fit-config.cmake"))
        self.assertIn("polargen::runtime", exported.read_text())


class FromSource(Consumer):
    def test_add_subdirectory_with_ninja(self):
        self.create(self.subdirectory(), more=ON_BLAS + NAMESAKES)
        self.build_and_run()
        self.check_edits()
        self.check_without_the_source()

    def check_without_the_source(self):
        program = shutil.copy(self.folder / "build/polargen/bin/polargen", self.folder / "program")
        shutil.rmtree(self.folder / "polargen")
        shutil.rmtree(self.folder / "build")
        self.env["XDG_CACHE_HOME"] = str(self.folder)
        data = "--A", self.write("A.csv", "1.0,4.0\n"), "--b", self.write("b.csv", "9\n")
        spec = self.write("fit.lua", spec_text())
        answer = json.loads(self.call(program, "solve", spec, *data, "--sigma", "1", "--json"))
        self.assertAlmostEqual(answer["objective"], 2, delta=2e-6)

    def test_a_cross_build_names_a_host_polargen(self):
        self.create(self.subdirectory(), "STANDALONE")
        cross = "-DCMAKE_SYSTEM_NAME=Linux", NO_BLAS
        self.assertIn("POLARGEN_EXECUTABLE", self.configure("my project", *cross, status=None))
        self.build_and_run(*cross, f"-DPOLARGEN_EXECUTABLE={POLARGEN}")
        self.assertFalse((self.folder / "build/polargen/gen").exists())


class FromSourceOtherwise(Consumer):
    def test_add_subdirectory_with_make(self):
        self.create(self.subdirectory())
        self.build_and_run(generator=MAKE)
        self.check_edits()

    def test_fetch_content_with_ninja(self):
        self.create(self.fetch())
        self.build_and_run()

    def test_fetch_content_with_make(self):
        self.create(self.fetch(), "STANDALONE")
        self.build_and_run(generator=MAKE)
