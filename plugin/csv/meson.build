# The text code needs only GLib, so that it can be fuzzed without a pipeline.
glib_dep = dependency('glib-2.0', version: '>= 2.68', include_type: 'system')

csv_number_source = files('number.cc')
csv_text = static_library('gstsplinecsvtext',
  csv_number_source,
  'calendar.c',
  'cell.c',
  'clock.c',
  'dateorder.c',
  'decoder.c',
  'fields.c',
  'header.c',
  'held.c',
  'layout.c',
  'lines.c',
  'names.c',
  'notation.c',
  'options.c',
  'pattern.c',
  'reader.c',
  'records.c',
  'row.c',
  'speller.c',
  'stamps.c',
  'table.c',
  'text.c',
  'timecolumn.c',
  'unit.c',
  'writer.c',
  'zone.c',
  c_args: gst_args,
  dependencies: [glib_dep, m_dep],
  gnu_symbol_visibility: 'hidden')
csv_text_dep = declare_dependency(link_with: csv_text,
  include_directories: include_directories('..'),
  dependencies: [glib_dep, m_dep])

plugin_sources += files(
  'audiorecords.c',
  'describe.c',
  'gstsplinecsvenc.c',
  'gstsplinecsvparse.c',
  'parseprops.c',
  'source.c',
  'textpool.c',
  'timeline.c',
)
plugin_deps += csv_text_dep
