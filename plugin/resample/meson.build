plugin_sources += files(
  'audioengine.c',
  'audiowriter.c',
  'gstsplineresample.c',
  'negotiation.c',
  'queries.c',
  'resampler.c',
  'tempo.c',
  'timedengine.c',
  'warp.c',
)
