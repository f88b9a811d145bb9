# The command finds the library and the plugins by paths relative to itself.
to_prefix = '.'
if import('fs').is_absolute(get_option('bindir'))
  to_prefix = get_option('prefix')
else
  foreach _ : get_option('bindir').split('/')
    to_prefix = to_prefix / '..'
  endforeach
endif

command = executable('spline-resample',
  'advice.c',
  'arguments.c',
  'console.c',
  'conversion.c',
  'flags.c',
  'format.c',
  'help.c',
  'input.c',
  'interrupt.c',
  'job.c',
  'launch.c',
  'main.c',
  'output.c',
  'playback.c',
  'plugins.c',
  'quantity.c',
  'render.c',
  'report.c',
  'sniff.c',
  'survey.c',
  'sync.c',
  'threads.c',
  'trace.c',
  'video.c',
  'wav.c',
  c_args: [
    '-D_GNU_SOURCE',
    '-DBUILT_PLUGINS="../plugin"',
    '-DINSTALLED_PLUGINS="@0@"'.format(to_prefix / plugins_install_dir),
    '-DINSTALLED_AS="@0@"'.format(get_option('prefix') / get_option('bindir') / 'spline-resample'),
  ],
  dependencies: [plugin_text_dep, dependency('threads')],
  install: true,
  install_rpath: '$ORIGIN' / to_prefix / get_option('libdir'))

install_man('spline-resample.1')
install_data('completion.bash', rename: 'spline-resample',
  install_dir: get_option('datadir') / 'bash-completion' / 'completions')
