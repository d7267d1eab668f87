"""The names of problems, those that CI runs, and those that are known to fail.

`334` is a seed of the catalogue's family and `w17` one of the wide family. `w0-99` is a range,
and `w3-99/7` every seventh of one.
"""

import re

SETS = {
    "catalogue": "0-2339",
    "wide": "w0-1049",
    "ci-catalogue": "141 274 334 441-494 542 813 1400 1554 1969 2074 2129 2183 2326",
    # A range, and what it lacks of the family's choices. test_draws.py checks that none is missing.
    "ci-wide": "w0-33 w48 w50 w60 w67 w68 w79 w80 w81 w85 w92 w108 w119 w133 w139 w151 w166"
    " w349 w714 w762 w783",
}

# Problems that end with an honest status but no certificate, each with the reason. A wrong answer
# fails the run even if it is listed, and so does a listed problem that is solved.
EXPECTED_FAILURES = {
    "1969": "one group spans columns of very different scales, and the interior method stalls",
    "w714": "in float, at 99.9% of the range, the misfit's rounding is worth more than tol",
    "w762": "sigma is out of reach by only 3e-7 of itself, and no y is found to prove that",
    "w865": "linex with groups on an operator of 2,364 by 20,000 takes over 120 s a solve",
}


def expand(words):
    names = []
    for word in " ".join(SETS.get(word, word) for word in words).split():
        match = re.fullmatch(r"(w?)(\d+)(?:-w?(\d+)(?:/(\d+))?)?", word)
        if not match:
            raise ValueError(f"{word} is not a seed, a range, or one of {', '.join(SETS)}")
        family, first, last, step = match.groups()
        seeds = range(int(first), int(last or first) + 1, int(step or 1))
        names += [f"{family}{seed}" for seed in seeds]
    return list(dict.fromkeys(names))
