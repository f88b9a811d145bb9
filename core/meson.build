core_sources = files(
  'audio/audio.c',
  'audio/blocks.c',
  'audio/cascade.c',
  'audio/decimator.c',
  'audio/design.c',
  'audio/drift.c',
  'audio/ends.c',
  'audio/filter.c',
  'audio/formats.c',
  'audio/history.c',
  'audio/intake.c',
  'audio/pacing.c',
  'audio/playhead.c',
  'audio/pull.c',
  'audio/route.c',
  'audio/stage.c',
  'audio/tiles.c',
  'base/gauss.c',
  'base/kaiser.c',
  'base/knots.c',
  'base/notice.c',
  'base/polynomial.c',
  'base/version.c',
  'clock/bursts.c',
  'clock/habit.c',
  'clock/spacing.c',
  'clock/ticks.c',
  'clock/trend.c',
  'clock/wraps.c',
  'fit/auto.c',
  'fit/banded.c',
  'fit/bspline.c',
  'fit/collocation.c',
  'fit/cubic.c',
  'fit/cutoff.c',
  'fit/fit.c',
  'fit/hermite.c',
  'fit/joined.c',
  'fit/local.c',
  'fit/options.c',
  'fit/periodic.c',
  'fit/smoothing.c',
  'fit/thinning.c',
  'kernels/audio_c.c',
  'kernels/fft.c',
  'kernels/fft_c.c',
  'kernels/kernels.c',
  'kernels/timed_c.c',
  'path/arclength.c',
  'path/path.c',
  'path/polygon.c',
  'spline.c',
  'stream/antialias.c',
  'stream/channels.c',
  'stream/context.c',
  'stream/cursor.c',
  'stream/dejitter.c',
  'stream/despike.c',
  'stream/gaps.c',
  'stream/grid.c',
  'stream/instants.c',
  'stream/kinds.c',
  'stream/means.c',
  'stream/order.c',
  'stream/overshoot.c',
  'stream/periods.c',
  'stream/pieces.c',
  'stream/pull.c',
  'stream/queue.c',
  'stream/roster.c',
  'stream/rotations.c',
  'stream/run.c',
  'stream/settle.c',
  'stream/spikes.c',
  'stream/statistics.c',
  'stream/stream.c',
  'stream/timeline.c',
  'stream/track.c',
  'stream/verdict.c',
  'stream/walk.c',
  'sync/bands.c',
  'sync/match.c',
  'sync/search.c',
  'sync/sync.c',
  'traits.c',
  'wallclock.c',
)

# These are built as portable C, and again for each instruction set.
lanes_sources = files(
  'kernels/spline_filter_lanes.c',
  'kernels/spline_evaluate_lanes.c',
  'kernels/spline_lanes.c',
  'kernels/spline_solve_lanes.c',
  'kernels/spline_smoothing_lanes.c',
)
core_sources += lanes_sources

# Only these files get instruction-set flags; kernels.c checks the processor before using them.
vector_sources = lanes_sources + files(
  'kernels/audio_layout_vector.c',
  'kernels/audio_vector.c',
  'kernels/fft_vector.c',
  'kernels/timed_evaluate_vector.c',
  'kernels/timed_local_vector.c',
  'kernels/timed_mean_vector.c',
  'kernels/timed_screen_vector.c',
  'kernels/timed_solve_vector.c',
  'kernels/timed_vector.c',
)

core_headers = files(
  'include/natspline/audio.h',
  'include/natspline/base.h',
  'include/natspline/grid.h',
  'include/natspline/notice.h',
  'include/natspline/path.h',
  'include/natspline/spline.h',
  'include/natspline/stream.h',
  'include/natspline/sync.h',
  'include/natspline/traits.h',
  'include/natspline/wallclock.h',
)

public_includes = include_directories('include')
core_includes = [public_includes, include_directories('.')]
m_dep = cc.find_library('m', required: false)

vector_isas = {
  'x86_64': {
    'avx2': ['-mavx2', '-mfma'],
    'avx512': ['-mavx512f', '-mavx512dq', '-mavx512vl', '-mfma'],
  },
  'aarch64': {'neon': []},
}
# Tracing the comparisons of numerical loops only slows a fuzzer down.
core_args = get_option('fuzzers') ? ['-fno-sanitize-coverage=trace-cmp'] : []
# Under UBSan and a fuzzer's tracing each of these takes minutes to compile.
vector_args = get_option('fuzzers') ? ['-fno-sanitize=undefined,fuzzer-no-link'] : []
vector_kernels = []
foreach name, flags : vector_isas.get(host_machine.cpu_family(), {})
  vector_kernels += static_library('natspline-' + name, vector_sources,
    c_args: vector_args + flags + ['-DNAT_ISA=' + name],
    include_directories: core_includes,
    gnu_symbol_visibility: 'hidden')
endforeach

core_objects = static_library('natspline-internal', core_sources,
  c_args: [core_args, '-DNAT_VERSION="@0@"'.format(meson.project_version())],
  include_directories: core_includes,
  link_whole: vector_kernels,
  dependencies: m_dep,
  gnu_symbol_visibility: 'hidden')

libnatspline = library('natspline',
  link_whole: core_objects,
  dependencies: m_dep,
  version: meson.project_version(),
  soversion: 0,
  install: get_option('install-core'))

natspline_dep = declare_dependency(link_with: libnatspline, include_directories: public_includes)
meson.override_dependency('natspline', natspline_dep)

# For the tests, which also reach the kernels, and for the Python module.
natspline_internal_dep = declare_dependency(link_with: core_objects,
  include_directories: core_includes, dependencies: m_dep)

if get_option('install-core')
  install_headers('include/natspline.h')
  install_headers(core_headers, subdir: 'natspline')
  import('pkgconfig').generate(libnatspline,
    description: 'Splines through irregularly timed samples, whole or streamed')
endif
