# Plain programs, so that they can be cross-compiled with nothing but a C library.
foreach name : ['audio_kernels', 'spline_kernels', 'timed_kernels']
  test(name, executable('test-' + name, name + '.c',
      include_directories: test_includes, dependencies: natspline_internal_dep),
    suite: ['core', 'kernels'], timeout: 600)
endforeach
if meson.is_cross_build()
  subdir_done()
endif

cmocka_dep = dependency('cmocka')
gsl_dep = dependency('gsl')

test_support = static_library('test-support', 'reference.c', 'support.c',
  include_directories: [test_includes, public_includes],
  dependencies: cmocka_dep)

core_tests = [
  'antialias_ends',
  'audio_api',
  'audio_quality',
  'audio_timing',
  'auto_cutoff',
  'auto_method',
  'channel_kinds',
  'clocks',
  'path',
  'public_helpers',
  'spline_examples',
  'spline_properties',
  'spline_thinning',
  'stream_faults',
  'stream_instants',
  'stream_properties',
  'stream_signals',
  'stream_timing',
  'sync',
  'traits',
]

# These run on the lesser kernels too: they check accuracy, and that cuts change no bit.
kernel_tests = ['audio_api', 'audio_quality', 'spline_properties', 'stream_properties']
lesser_kernels = host_machine.cpu_family() == 'x86_64' ? ['c', 'avx2'] : ['c']

foreach name : core_tests
  program = executable('test-' + name, name + '.c',
    c_args: ['-Wno-unused-parameter', '-D_POSIX_C_SOURCE=200809L',
             '-DPROJECT_VERSION="@0@"'.format(meson.project_version())],
    include_directories: test_includes,
    link_with: test_support,
    dependencies: [natspline_internal_dep, cmocka_dep, gsl_dep])
  test(name, program, suite: 'core', timeout: 600)
  foreach cpu : name in kernel_tests ? lesser_kernels : []
    test(name + '-' + cpu, program, env: {'NATSPLINE_CPU': cpu}, suite: 'core', timeout: 600)
  endforeach
endforeach
