gst_check_dep = dependency('gstreamer-check-1.0', version: gst_version, include_type: 'system')
gst_controller_dep = dependency('gstreamer-controller-1.0', version: gst_version,
                                include_type: 'system')

plugin_tests = [
  'audio',
  'audio_playback',
  'audio_random',
  'audio_timing',
  'path',
  'resample',
  'resample_examples',
  'resample_live',
  'align',
  'align_live',
  'csvenc',
  'csvparse',
]
if cairo_dep.found()
  plugin_tests += 'plot'
endif

foreach name : plugin_tests
  test(name, executable('test-' + name, name + '.c',
      include_directories: test_includes,
      dependencies: [plugin_common_dep, gst_check_dep, gst_controller_dep]),
    env: test_env, depends: plugins, suite: 'plugin', timeout: 600)
endforeach

foreach name, args : {'csvnumber': [], 'csvnumber-charconv': ['-DCSV_CHARCONV_ONLY']}
  test(name, executable('test-' + name, 'csvnumber.c', csv_number_source,
      cpp_args: args,
      include_directories: test_includes,
      dependencies: [plugin_common_dep, gst_check_dep]),
    env: test_env, suite: 'plugin', timeout: 600)
endforeach
