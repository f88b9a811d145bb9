# Apart from the elements, so that it can be fuzzed without a pipeline.
plugin_csv = static_library('gstsplinecsv',
  'detect/detect.c',
  'detect/header.c',
  'detect/notation.c',
  'detect/numbers.c',
  'detect/spread.c',
  'detect/stamps.c',
  'detect/timecolumn.c',
  'detect/untimed.c',
  'layout/counter.c',
  'layout/fields.c',
  'layout/layout.c',
  'layout/options.c',
  'layout/parts.c',
  'layout/row.c',
  'layout/table.c',
  'named/cells.c',
  'named/pairs.c',
  'opening.c',
  'reader.c',
  'records.c',
  'sheet.c',
  'writer.c',
  dependencies: plugin_text_dep,
  gnu_symbol_visibility: 'hidden')
plugin_csv_dep = declare_dependency(link_with: plugin_csv, dependencies: plugin_text_dep)

plugin_sources += files('describe.c', 'gstsplinecsvenc.c', 'gstsplinecsvparse.c', 'properties.c',
                        'textpool.c')
plugin_deps += plugin_csv_dep
