"""The comparison with a release's record notices each kind of break."""

import math
import unittest

from release import departures

RECORD = {
    "status": "optimal",
    "objective": 2.0,
    "x": [1.0, 0],
    "names": None,
    "iterations": 12,
    "path": [{"sigma": 3.0}],
}


class Comparison(unittest.TestCase):
    def departures_with(self, **changes):
        return list(departures({**RECORD, **changes}, RECORD, 1e-6))

    def test_new_keys_rounding_and_other_counts_are_allowed(self):
        self.assertEqual(self.departures_with(rank=1, x=[1, 1e-7], iterations=90), [])

    def test_a_lost_key_is_noticed(self):
        self.assertEqual(len(list(departures({}, RECORD, 1e-6))), len(RECORD))

    def test_another_value_or_type_is_noticed(self):
        breaks = {
            "status": ["solved", 0],
            "objective": [2.00001, math.nan, None, "2.0", [2.0]],
            "x": [[1.0], [1.0, 1e-5], [1.0, math.nan], [[1.0], [0]], [True, 0], None],
            "names": [[], ""],
            "iterations": [12.5, None],
            "path": [[], [{}], [{"sigma": 4.0}], {"sigma": 3.0}],
        }
        for key, values in breaks.items():
            for value in values:
                self.assertEqual(len(self.departures_with(**{key: value})), 1, (key, value))


if __name__ == "__main__":
    unittest.main()
