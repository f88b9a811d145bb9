gst_check_dep = dependency('gstreamer-check-1.0', version: gst_version, include_type: 'system')
gst_controller_dep = dependency('gstreamer-controller-1.0', version: gst_version,
                                include_type: 'system')

plugin_tests = [
  'audio',
  'audio_playback',
  'audio_random',
  'audio_seams',
  'audio_timing',
  'path',
  'resample',
  'resample_clocks',
  'resample_examples',
  'resample_live',
  'align',
  'align_live',
  'align_verdict',
  'contract',
  'csvenc',
  'csvparse',
]
if cairo_dep.found()
  plugin_tests += 'plot'
endif

foreach name : plugin_tests
  test(name, executable('test-' + name, name + '.c',
      c_args: cairo_dep.found() ? '-DHAVE_PLOT' : [],
      include_directories: test_includes,
      dependencies: [plugin_common_dep, gst_check_dep, gst_controller_dep]),
    env: test_env, depends: plugins, suite: 'plugin', timeout: 600)
endforeach

foreach name, args : {'csvnumber': [], 'csvnumber-charconv': ['-DTEXT_CHARCONV_ONLY']}
  test(name, executable('test-' + name, 'csvnumber.c', text_number_source,
      cpp_args: args,
      include_directories: test_includes,
      dependencies: [plugin_common_dep, gst_check_dep]),
    env: test_env, suite: 'plugin', timeout: 600)
endforeach

foreach name : ['csvbulk', 'csvspool']
  test(name, executable('test-' + name, name + '.c',
      include_directories: test_includes, dependencies: [plugin_csv_dep, gst_check_dep]),
    env: test_env, suite: 'plugin', timeout: 600)
endforeach

test('textkernels', executable('test-textkernels', 'textkernels.c',
    include_directories: test_includes, dependencies: plugin_text_dep),
  suite: 'plugin', timeout: 600)

under_tsan = get_option('b_sanitize') == 'thread'
stress = executable('test-stress', 'stress.c', under_tsan ? 'stress_tsan.c' : [],
  c_args: ['-DUNDER_TSAN=@0@'.format(under_tsan.to_int()),
           '-DUNDER_ASAN=@0@'.format(get_option('b_sanitize').contains('address').to_int())],
  include_directories: test_includes,
  export_dynamic: true,
  dependencies: [plugin_common_dep, gst_check_dep, dependency('dl')])
# Older TSan runtimes cannot lay out their memory under the address randomisation of newer kernels.
setarch = find_program('setarch', required: false)
fix_addresses = (under_tsan and setarch.found() and
                 run_command(setarch, '-R', 'true', check: false).returncode() == 0)
test('stress', fix_addresses ? setarch : stress, args: fix_addresses ? ['-R', stress] : [],
  env: test_env, depends: plugins, suite: ['plugin', 'thorough'], timeout: 1800)
alias_target('stress', stress, plugins)
