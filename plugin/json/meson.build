# Apart from the element, so that it can be fuzzed without a pipeline.
plugin_json = static_library('gstsplinejson', 'objects.c', 'reader.c', 'wrapper.c',
  dependencies: [plugin_csv_dep, dependency('json-c', version: '>= 0.15', include_type: 'system')],
  gnu_symbol_visibility: 'hidden')
plugin_json_dep = declare_dependency(link_with: plugin_json, dependencies: plugin_csv_dep)

plugin_sources += files('gstsplinejsonparse.c')
plugin_deps += plugin_json_dep
