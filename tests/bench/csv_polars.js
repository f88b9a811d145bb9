// SPDX-License-Identifier: MIT
// csv_polars.js SOURCE RESULT TARGET: times Polars within its process, and prints JSON.
// It reads SOURCE, writes that table back, and writes the table of RESULT, which it has read
// beforehand, to TARGET.
"use strict";
const fs = require("fs");
const polars = require("nodejs-polars");

const [source, result, target] = process.argv.slice(2);
const read = (path) => polars.readCSV(path, {tryParseDates: true});
const costs = {};

function time(name, work) {
  const start = performance.now(), before = process.cpuUsage();
  const outcome = work();
  const used = process.cpuUsage(before);

  costs[name] = [(performance.now() - start) / 1e3, (used.user + used.system) / 1e6];
  return outcome;
}

function timeWriting(name, table) {
  fs.rmSync(target, {force: true});
  time(name, () => table.writeCSV(target));
}

const resampled = read(result);
timeWriting("write back", time("read", () => read(source)));
timeWriting("write result", resampled);
console.log(JSON.stringify(costs));
