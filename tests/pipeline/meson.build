# Debian's SciPy belongs to the system interpreter, which need not be first on PATH.
python = find_program('/usr/bin/python3', 'python3')

pipeline_tests = [
  'advice',
  'aggregate',
  'align',
  'align_instants',
  'align_pipes',
  'align_sync',
  'audio',
  'audio_stand_in',
  'auto_cutoff',
  'calendar',
  'cases',
  'auto_method',
  'channel_kinds',
  'clocks',
  'command',
  'command_safety',
  'convert',
  'csv_damage',
  'csv_enc',
  'csv_live',
  'csv_logs',
  'csv_stamps',
  'csv_tables',
  'csv_time',
  'csv_time_kinds',
  'docs',
  'formats',
  'help',
  'install',
  'json',
  'mqtt',
  'named_cells',
  'own_shapes',
  'path',
  'notices',
  'own_times',
  'releases',
  'resample_logs',
  'resample_methods',
  'run',
  'shapes',
  'stream_faults',
  'tree',
  'wide',
]
if cairo_dep.found()
  pipeline_tests += ['draw_path', 'plot']
endif
if has_python
  pipeline_tests += ['python', 'python_install', 'python_parts']
endif

foreach name : pipeline_tests
  test(name, python,
    args: ['-B', '-m', 'pytest', '-q', '-rs', '-p', 'no:cacheprovider',
           files('test_' + name + '.py')],
    env: test_env, depends: [plugins, command, python_package], timeout: 900,
    suite: name.endswith('install') ? ['pipeline', 'thorough'] : 'pipeline')
endforeach
