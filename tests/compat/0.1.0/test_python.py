"""The package of `emit --python` gives what the C program gives."""

import json
import sys
import unittest

from release import Release
from test_c import TOLERANCES

OFFLINE = "--no-build-isolation", "--no-deps", "--no-index", "--no-cache-dir"


class Package(Release):
    def pip_install(self, spec, site):
        self.polargen(f"emit {spec} -o packages/{spec} --python")
        self.call(sys.executable, "-m", "pip", "install", *OFFLINE, "-t", site, f"packages/{spec}")

    def check_user(self, real, dtype):
        self.pip_install(f"c/in_{real}.lua", real)
        self.env["PYTHONPATH"] = f"{self.folder / real}:{self.folder / 'others'}"
        found = json.loads(self.call(sys.executable, "python/user.py", dtype))
        of_optimum, of_point = TOLERANCES[real]
        self.assert_as_recorded("c point", found["point"], of_point)
        self.assert_as_recorded("c optima", found["optima"], of_optimum)
        self.assert_as_recorded("python others", found["others"], TOLERANCES["double"][0])
        self.assert_as_recorded("python names", found["names"], 0)

    def test_in_both_precisions(self):
        self.compile_quickly()
        self.pip_install("specs/group_lasso.lua", "others")
        self.env["POLARGEN_BLAS_FLAGS"] = ""
        self.pip_install("language/own_params.lua", "others")
        self.check_user("double", "float64")
        self.check_user("float", "float32")


if __name__ == "__main__":
    unittest.main()
