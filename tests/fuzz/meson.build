# Each target is built twice: with replay.c as a test of its seeds, and for libFuzzer.
# NAME.c is the target, seeds/NAME/ its seeds, and the value here what it links with.
fuzz_targets = {
  'stream': natspline_internal_dep,
}
if gst_dep.found()
  fuzz_targets += {'csv': plugin_csv_dep, 'json': plugin_json_dep}
endif

fuzzers = []
foreach name, dep : fuzz_targets
  test('fuzz-' + name, executable('replay-' + name, name + '.c', 'replay.c',
      c_args: '-Wno-unused-parameter',
      include_directories: test_includes,
      dependencies: dep),
    args: meson.current_source_dir() / 'seeds' / name, suite: 'fuzz', timeout: 300)

  if get_option('fuzzers')
    fuzzers += executable('fuzz-' + name, name + '.c',
      c_args: '-Wno-unused-parameter',
      link_args: '-fsanitize=fuzzer',
      include_directories: test_includes,
      dependencies: dep)
  endif
endforeach

if get_option('fuzzers')
  alias_target('fuzzers', fuzzers)
endif
