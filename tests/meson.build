test_includes = include_directories('.')

subdir('core')

if gst_dep.found()
  test_env = environment({
    'GST_PLUGIN_PATH': plugins_build_dir,
    'GST_REGISTRY': meson.current_build_dir() / 'registry.bin',
    'CK_DEFAULT_TIMEOUT': '120',
    'SPLINE_BUILD_DIR': meson.project_build_root(),
    'SPLINE_DATA_DIR': meson.project_source_root() / '..' / 'shared' / 'data',
  })
  test_env.prepend('PATH', meson.project_build_root() / 'tools')
  subdir('plugin')
  subdir('pipeline')
endif

if get_option('benchmarks')
  subdir('bench')
endif
subdir('fuzz')
