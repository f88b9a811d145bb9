cmocka_dep = dependency('cmocka')

core_tests = [
]

foreach name : core_tests
  test(name, executable('test-' + name, name + '.c',
      c_args: '-Wno-unused-parameter',
      include_directories: test_includes,
      dependencies: [natspline_internal_dep, cmocka_dep]),
    suite: 'core', timeout: 600)
endforeach
