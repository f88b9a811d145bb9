plugin_sources += files(
  'format.c',
  'gstsplineresample.c',
  'output.c',
  'queries.c',
  'rowwriter.c',
  'streaming.c',
  'timedengine.c',
)
