# `./run bench [NAME...]` runs what is registered here with benchmark().

# Shared, so that paths.py can load it too.
workload = shared_library('workload', 'workload.c', 'gsl_peer.c',
  include_directories: test_includes, dependencies: [natspline_dep, gsl_dep, m_dep])

# malloc keeps what is freed, so that no round but the first pays for page faults. In a virtual
# machine they can be half of SciPy's time.
warm_memory = {'MALLOC_MMAP_MAX_': '0', 'MALLOC_TRIM_THRESHOLD_': '4000000000'}

foreach name : ['cubic', 'methods', 'clocks', 'long_run', 'periods', 'sync']
  benchmark(name, executable('bench-' + name, name + '.c',
    include_directories: test_includes,
    link_with: workload,
    dependencies: [natspline_dep, m_dep]), env: warm_memory)
endforeach

# For `./run quality`.
executable('clock-table', 'clock_table.c',
  include_directories: test_includes, dependencies: [natspline_dep, m_dep])

if gst_dep.found() and has_python
  benchmark('python', python, args: files('python_module.py'), depends: python_package,
    env: warm_memory + {'PYTHONPATH': meson.project_build_root() / 'python'})
endif

if gst_dep.found()
  benchmark('paths', python, args: [files('paths.py'), workload], env: warm_memory)
  benchmark('small_buffers', executable('bench-small_buffers', 'small_buffers.c',
      include_directories: test_includes, link_with: workload, dependencies: plugin_common_dep),
    env: test_env, depends: plugins)

  # Shared, so that audio_quality.py can load it too.
  audio_peers = shared_library('audio-peers', 'audio_peers.cc',
    dependencies: [natspline_dep, gst_audio_dep, dependency('soxr'), dependency('samplerate'),
                   dependency('libswresample'), dependency('libavutil'),
                   meson.get_compiler('cpp').find_library('zita-resampler')])
  foreach name : ['audio', 'audio_matrix']
    benchmark(name, executable('bench-' + name, name + '.c',
      c_args: '-D_POSIX_C_SOURCE=200809L',
      include_directories: test_includes, link_with: audio_peers,
      dependencies: [natspline_dep, m_dep]))
  endforeach

  benchmark('csv', python, args: files('csv_to_csv.py'), env: test_env,
    depends: [plugins, command], timeout: 600)
  benchmark('shapes', python, args: files('shapes.py'), env: test_env,
    depends: [plugins, command], timeout: 900)
endif
