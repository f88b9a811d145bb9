test_includes = include_directories('.')

subdir('core')

if gst_dep.found()
  test_env = environment({
    'GST_PLUGIN_PATH': plugins_build_dir,
    'GST_REGISTRY': meson.current_build_dir() / 'registry.bin',
    'CK_DEFAULT_TIMEOUT': '120',
    'SPLINE_BUILD_DIR': meson.project_build_root(),
    'SPLINE_NO_INSTALL': '1',
  })
  test_env.prepend('PATH', meson.project_build_root() / 'tools')
  if get_option('b_sanitize') != 'none'
    # The scanner is not instrumented, so it cannot load a plugin that is.
    test_env.set('GST_REGISTRY_FORK', 'no')
    # With more plugins GLib outgrows its first table of quarks, which it leaks on purpose.
    test_env.set('GST_PLUGIN_LOADING_WHITELIST', 'gstreamer:gst-plugins-base:gst-spline')
  endif
  subdir('plugin')
  subdir('pipeline')
endif

if get_option('benchmarks')
  subdir('bench')
endif
subdir('fuzz')
