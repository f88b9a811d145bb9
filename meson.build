project('gst-spline', 'c',
  version: '0.2.0',
  license: 'MIT',
  meson_version: '>= 0.62',
  default_options: ['c_std=c11', 'cpp_std=c++17', 'warning_level=2', 'buildtype=release',
                    'b_ndebug=if-release'])

cc = meson.get_compiler('c')
# Results must not depend on where the compiler finds a multiply-add to fuse.
add_project_arguments(
  cc.get_supported_arguments('-ffp-contract=off', '-fno-math-errno', '-Wshadow', '-Wvla',
                             '-Wmissing-prototypes', '-Wstrict-prototypes'),
  language: 'c')

subdir('core')
subdir('python')

gst_version = '>= 1.22'
gst_dep = dependency('gstreamer-1.0', version: gst_version, include_type: 'system',
                     required: get_option('plugin').disable_auto_if(meson.is_subproject()))
if gst_dep.found()
  subdir('plugin')
  subdir('tools')
  if cairo_dep.found()
    subdir('docs/examples/draw-path')
  endif
endif

if get_option('tests')
  subdir('tests')
  subdir('docs/examples')
endif
