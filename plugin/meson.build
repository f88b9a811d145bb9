add_languages('cpp', native: false)

gst_base_dep = dependency('gstreamer-base-1.0', version: gst_version, include_type: 'system')
gst_audio_dep = dependency('gstreamer-audio-1.0', version: gst_version, include_type: 'system')

# GObject's virtual functions fix their parameters, used or not.
gst_args = [
  '-Wno-unused-parameter',
  '-D_DEFAULT_SOURCE',
  '-DAUTHORS="The gst-spline authors"',
  '-DPACKAGE_ORIGIN="@0@"'.format(get_option('package-origin')),
  '-DPACKAGE="@0@"'.format(meson.project_name()),
  '-DVERSION="@0@"'.format(meson.project_version()),
]
plugins_install_dir = get_option('libdir') / 'gstreamer-1.0'
# So that a plugin finds libnatspline under any prefix.
plugins_rpath = '$ORIGIN/..'
# The C++ library's templates would be exported whatever the visibility.
plugins_link_args = cc.get_supported_link_arguments('-Wl,--exclude-libs,ALL')
plugins_build_dir = meson.current_build_dir()

plugin_common = static_library('gstsplinecommon',
  'common/alarm.c',
  'common/branch.c',
  'common/format.c',
  'common/frames.c',
  'common/gstsplinefilter.c',
  'common/gsttimedsamples.c',
  'common/inlet.c',
  'common/live.c',
  'common/notice.c',
  'common/options.c',
  'common/outlet.c',
  'common/pcm.c',
  'common/printable.c',
  'common/properties.c',
  'common/rows.c',
  'common/settings.c',
  'common/tally.c',
  c_args: gst_args,
  dependencies: [gst_dep, gst_audio_dep, natspline_dep],
  gnu_symbol_visibility: 'hidden')
plugin_common_dep = declare_dependency(link_with: plugin_common,
  compile_args: gst_args,
  include_directories: include_directories('.'),
  dependencies: [gst_dep, gst_base_dep, gst_audio_dep, natspline_dep, m_dep])

# Each folder adds its element's sources, or a library of them.
plugin_sources = files('plugin.c')
plugin_deps = [plugin_common_dep]
subdir('text')
subdir('align')
subdir('convert')
subdir('csv')
subdir('json')
subdir('path')
subdir('resample')

plugins = [shared_module('gstspline', plugin_sources,
  dependencies: plugin_deps,
  gnu_symbol_visibility: 'hidden',
  link_args: plugins_link_args,
  install: true,
  install_rpath: plugins_rpath,
  install_dir: plugins_install_dir)]

cairo_dep = dependency('cairo', include_type: 'system', required: get_option('plot'))
if cairo_dep.found()
  subdir('plot')
endif
