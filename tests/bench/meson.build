# `./run bench [NAME...]` runs what is registered here with benchmark().

workload = static_library('workload', 'workload.c',
  include_directories: test_includes, dependencies: natspline_dep)

foreach name : ['cubic', 'methods']
  benchmark(name, executable('bench-' + name, name + '.c',
    include_directories: test_includes,
    link_with: workload,
    dependencies: [natspline_dep, gsl_dep, m_dep]))
endforeach

if gst_dep.found()
  # Shared, so that audio_quality.py can load it too.
  audio_peers = shared_library('audio-peers', 'audio_peers.cc',
    dependencies: [natspline_dep, gst_audio_dep, dependency('soxr'), dependency('samplerate'),
                   meson.get_compiler('cpp').find_library('zita-resampler')])
  benchmark('audio', executable('bench-audio', 'audio.c',
    include_directories: test_includes, link_with: audio_peers,
    dependencies: [natspline_dep, m_dep]))
endif

if gst_dep.found()
  benchmark('csv', python, args: files('csv_to_csv.py'), env: test_env, depends: plugins,
    timeout: 600)
endif
