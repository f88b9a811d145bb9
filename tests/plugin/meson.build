gst_check_dep = dependency('gstreamer-check-1.0', version: gst_version, include_type: 'system')

plugin_tests = [
  'resample',
  'resample_live',
]

foreach name : plugin_tests
  test(name, executable('test-' + name, name + '.c',
      include_directories: test_includes,
      dependencies: [plugin_common_dep, gst_check_dep]),
    env: test_env, depends: plugins, suite: 'plugin', timeout: 600)
endforeach
