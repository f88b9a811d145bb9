# Built with the tests, so that the compiler's warnings and the linters see them.
executable('whole-record', 'whole-record.c', dependencies: natspline_dep)
executable('stream', 'stream.c', dependencies: [natspline_dep, m_dep])
if gst_dep.found()
  executable('appsrc', 'appsrc.c',
    dependencies: [dependency('gstreamer-app-1.0', include_type: 'system'), m_dep])
endif
