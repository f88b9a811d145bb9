plugin_sources += files(
  'aligner.c',
  'backlog.c',
  'channels.c',
  'gstsplineaggregator.c',
  'gstsplinealign.c',
  'gstsplinealignpad.c',
  'input.c',
  'merge.c',
  'placer.c',
  'schedule.c',
  'start.c',
  'tie.c',
)
