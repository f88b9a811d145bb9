# Each target is built twice: with replay.c as a test of its seeds, and for libFuzzer.
