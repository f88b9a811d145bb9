# SPDX-License-Identifier: MIT
"""Rewrites the section OPTIONS of the man page given, from the command's own table of flags."""
import re
import subprocess
import sys
from itertools import groupby
from pathlib import Path


def escape(text: str) -> str:
    return text.replace("\\", r"\e").replace("-", r"\-")


def options() -> str:
    table = subprocess.check_output(["spline-resample", "--list-flags"], text=True)
    rows = [escape(line).split("\t") for line in table.splitlines()]
    lines = []
    for heading, flags in groupby(rows, key=lambda row: row[4]):
        lines.append(f".SS {heading}")
        for name, letter, placeholder, _, _, description in flags:
            names = ", ".join(rf"\fB{word}\fR" for word in (letter, name) if word)
            lines += [".TP", rf"{names} \fI{placeholder}\fR" if placeholder else names,
                      description + "."]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    page = Path(sys.argv[1])
    page.write_text(re.sub(r'(^\.SH OPTIONS\n\.\\"[^\n]*\n).*?(?=^\.SH )',
                           lambda found: found[1] + options(), page.read_text(), flags=re.M | re.S))
