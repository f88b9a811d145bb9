# SPDX-License-Identifier: MIT
"""Prints greenhouse.csv, the tutorial's log. It is synthetic: formulas, with faults put in."""
import math
import random
from datetime import datetime, timedelta

START = datetime(2024, 3, 14)
HEATING = [(1.5, 3.5), (4.5, 6.5), (20.5, 22.5)]  # hours of the day
HEATER_KW = 1.5
OUTAGE = (15.2, 18.3)


def line(minute: int, temperature: float) -> str:
    hour = minute / 60
    is_heating = any(on <= hour < off for on, off in HEATING)
    energy = 820 + HEATER_KW * sum(min(max(hour - on, 0), off - on) for on, off in HEATING)
    cells = f"{temperature:.4g};{is_heating:d};{energy:.2f}".replace(".", ",")
    return f"{START + timedelta(minutes=minute):%d.%m.%Y %H:%M};{cells}"


def main() -> None:
    chance = random.Random(1)
    minutes = [0, *(m + int(9 * chance.random()) - 4 for m in range(12, 1440, 12)), 1440]
    minutes = [m for m in minutes if not OUTAGE[0] < m / 60 < OUTAGE[1]]
    temperatures = [round(17 - 6 * math.cos((m / 60 - 2) * math.pi / 12) + 0.6 * math.sin(m / 45)
                          + 0.2 * chance.random(), 1) for m in minutes]
    temperatures[44] = 85  # a glitch
    temperatures[93:95] = -127, -127  # the probe did not answer
    lines = list(map(line, minutes, temperatures))
    lines[20], lines[21] = lines[21], lines[20]
    lines.insert(60, lines[60])
    print("# SYNTHETIC data from no real sensor, written by make_greenhouse.py")
    print("time;temperature;heater;energy", *lines, sep="\n")


if __name__ == "__main__":
    main()
