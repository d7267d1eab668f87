"""Runs the examples in Markdown pages against an installed polargen, and checks their links.

Each page runs from top to bottom in a scratch folder that has copies of specs/ and examples/.

- In a ```console block, a line that starts with "$ " goes to sh, and may go on after a backslash.
  The lines under it are what it must print. "..." stands for anything within a line, or alone for
  any lines. Spacing is ignored, and numbers match to 1e-4 or to the last digit shown.
  A command with nothing under it may print anything, and must succeed.
- A block that opens with ```LANGUAGE file=NAME is written to that file.
- Any other ```lua block that holds "return problem" must pass `polargen derive`.
- A ```console heavy block runs only with --heavy. No other block is run.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
import textwrap
from decimal import Decimal
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BLOCK = re.compile(r"^( *)```(.*)\n((?:.*\n)*?)\1```$", re.MULTILINE)
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)
LINK = re.compile(r"\]\((?!\w+:)([^)#\s]+)[^)]*\)")
NUMBER = r"((?<![\w.])-?\d+(?:\.\d+)?(?:e[-+]?\d+)?)"


def numbers_agree(shown: str, printed: str) -> bool:
    """A number without a point or an exponent is exact."""
    last_digit = 0.0 if shown.lstrip("-").isdigit() else 10.0 ** int(Decimal(shown).as_tuple()[2])
    return abs(float(shown) - float(printed)) <= max(1e-4 * abs(float(shown)), last_digit / 2)


def line_matches(shown: str, printed: str) -> bool:
    pattern, numbers = "", []
    for k, part in enumerate(re.split(NUMBER, " ".join(shown.split()))):
        if k % 2:
            pattern += NUMBER
            numbers.append(part)
        else:
            pattern += ".*".join(map(re.escape, re.split(r" ?\.\.\. ?", part)))
    found = re.fullmatch(pattern, " ".join(printed.split()))
    return bool(found and all(map(numbers_agree, numbers, found.groups())))


def output_matches(shown: str, printed: str) -> bool:
    lines = [line for line in printed.splitlines() if line.strip()]
    reached = {0}  # how many printed lines the shown ones so far can account for
    for wanted in filter(str.strip, shown.splitlines()):
        if wanted.strip() == "..." and reached:
            reached = set(range(min(reached), len(lines) + 1))
        else:
            reached = {k + 1 for k in reached if k < len(lines) and line_matches(wanted, lines[k])}
    return len(lines) in reached


def command_fault(command: str, shown: str, folder: Path, env: dict[str, str]) -> str:
    done = subprocess.run(
        ["sh", "-c", command],
        cwd=folder,
        env=env,
        encoding="utf-8",
        errors="replace",
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
    )
    passed = output_matches(shown, done.stdout) if shown.strip() else done.returncode == 0
    return "" if passed else f"$ {command}\nended with {done.returncode}, printing:\n{done.stdout}"


def block_faults(info: list[str], body: str, folder: Path, env: dict[str, str]) -> list[str]:
    names = [word.removeprefix("file=") for word in info if word.startswith("file=")]
    if names:
        (folder / names[0]).parent.mkdir(parents=True, exist_ok=True)
        (folder / names[0]).write_text(body, encoding="utf-8")
    elif info[:1] == ["console"]:
        return [
            command_fault(command, shown, folder, env) for command, shown in COMMAND.findall(body)
        ]
    elif info[:1] == ["lua"] and "return problem" in body:
        (folder / "example.lua").write_text(body, encoding="utf-8")
        return [command_fault("polargen derive example.lua", "", folder, env)]
    return []


def page_faults(page: Path, env: dict[str, str], heavy: bool) -> list[str]:
    source = page.read_text(encoding="utf-8")
    prose = re.sub(r"`[^`]*`|\$[^$]*\$", "", BLOCK.sub("", source))
    missing = [link for link in LINK.findall(prose) if not (page.parent / link).exists()]
    faults = [f"{page}: the link to {link} is broken" for link in missing]
    if heavy and "```console heavy" not in source:
        return faults
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for name in ["specs", "examples"]:
            shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("build"))
        for block in BLOCK.finditer(source):
            info, line = block[2].split(), source.count("\n", 0, block.start()) + 1
            if heavy or "heavy" not in info:
                found = block_faults(info, textwrap.dedent(block[3]), folder, env)
                faults += [f"{page}:{line}: {fault}" for fault in found if fault]
    return faults


def install(cmake: str, build: str, prefix: Path, sanitize: str) -> dict[str, str]:
    """Returns the environment of a user who has polargen installed under the prefix."""
    subprocess.run([cmake, "--install", build, "--prefix", prefix], check=True, capture_output=True)
    paths = [prefix / "bin", Path(cmake).parent, Path(sys.executable).parent, os.environ["PATH"]]
    env = {
        **os.environ,
        "PATH": os.pathsep.join(map(str, paths)),
        "CMAKE_PREFIX_PATH": str(prefix),
        "PKG_CONFIG_PATH": os.pathsep.join(map(str, prefix.rglob("pkgconfig"))),
        "POLARGEN_CACHE_DIR": str(prefix / "cache"),
    }
    if sanitize:
        env["LDFLAGS"] = f"-fsanitize={sanitize}"  # which the installed runtime then needs
    return env


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", required=True, help="the folder in which polargen was built")
    parser.add_argument("--cmake", default=shutil.which("cmake"))
    parser.add_argument("--sanitize", default="", help="the sanitizers of that build")
    parser.add_argument("--heavy", action="store_true")
    parser.add_argument("pages", nargs="+", type=Path)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as prefix:
        env = install(args.cmake, args.build, Path(prefix), args.sanitize)
        faults = [fault for page in args.pages for fault in page_faults(page, env, args.heavy)]
    print(*faults, f"{len(faults)} faults in {len(args.pages)} pages", sep="\n")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
