plugin_sources += files(
  'audioengine.c',
  'audiofeed.c',
  'audiowriter.c',
  'gstsplineresample.c',
  'gstsplinestandin.c',
  'negotiation.c',
  'queries.c',
  'resampler.c',
  'seam.c',
  'tempo.c',
  'timedengine.c',
  'warp.c',
)
