gst_video_dep = dependency('gstreamer-video-1.0', version: gst_version, include_type: 'system')

plugins += shared_module('gstsplineplot',
  'curve.c',
  'decoration.c',
  'figure.c',
  'frame.c',
  'gstsplineplot.c',
  'history.c',
  'ink.c',
  'layout.c',
  'streaming.c',
  'ticks.c',
  'timeaxis.c',
  '../csv/audiorecords.c',
  dependencies: [plugin_common_dep, csv_text_dep, gst_video_dep, cairo_dep],
  gnu_symbol_visibility: 'hidden',
  install: true,
  install_dir: plugins_install_dir)
