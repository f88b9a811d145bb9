plugin_sources += files(
  'aligner.c',
  'backlog.c',
  'caps.c',
  'flushing.c',
  'gstsplinealign.c',
  'gstsplinealignpad.c',
  'input.c',
  'live.c',
  'merge.c',
  'sensorclock.c',
  'start.c',
)
