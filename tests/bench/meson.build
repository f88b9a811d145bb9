# `./run bench [NAME...]` runs what is registered here with benchmark().

workload = static_library('workload', 'workload.c',
  include_directories: test_includes, dependencies: natspline_dep)

foreach name : ['cubic', 'methods']
  benchmark(name, executable('bench-' + name, name + '.c',
    include_directories: test_includes,
    link_with: workload,
    dependencies: [natspline_dep, gsl_dep, m_dep]))
endforeach
