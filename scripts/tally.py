# SPDX-License-Identifier: MIT
"""Adds up the test logs of the Meson builds given, and fails if a test did.

A pytest file counts with each of its cases, and a C program as one test. A case that was expected
to fail has failed all the same.
"""
import json
import re
import sys
from collections import Counter
from pathlib import Path


def count(result: str, output: str) -> Counter[str]:
    last_line = output.strip().rpartition("\n")[2]
    cases = Counter({word: int(number) for number, word in
                     re.findall(r"(\d+) (x?passed|x?failed|skipped)\b", last_line)})
    for word in "passed", "failed":
        cases += Counter({word: cases.pop("x" + word, 0)})
    outcome = {"OK": "passed", "SKIP": "skipped"}.get(result, "failed")
    if not cases or (outcome == "failed" and not cases[outcome]):
        cases[outcome] += 1
    return cases


def main(builds: list[str]) -> bool:
    total: Counter[str] = Counter()
    for build in builds:
        for line in Path(build, "meson-logs", "testlog.json").read_text().splitlines():
            test = json.loads(line)
            total += count(test["result"], test["stdout"])
            for reason in re.findall(r"^SKIPPED .*", test["stdout"], re.M):
                print(reason)
    print(", ".join(f"{total[word]} {word}" for word in ("passed", "failed", "skipped")))
    return total["passed"] > 0 and not total["failed"]


if __name__ == "__main__":
    sys.exit(not main(sys.argv[1:]))
