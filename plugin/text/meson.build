# Processors that get the core's AVX-512 kernels all have these extensions too.
text_isa_args = {
  'avx2': ['-mbmi', '-mpopcnt'],
  'avx512': ['-mbmi', '-mpopcnt', '-mavx512bw'],
}
text_vector_kernels = []
foreach name, flags : vector_isas.get(host_machine.cpu_family(), {})
  text_vector_kernels += static_library('gstsplinetext-' + name,
    'kernels/cut.c', 'kernels/parse.c', 'kernels/print.c',
    c_args: [core_args, flags, text_isa_args.get(name, []), '-DTEXT_ISA=' + name],
    gnu_symbol_visibility: 'hidden')
endforeach

text_number_source = files('number.cc')
plugin_text = static_library('gstsplinetext',
  text_number_source,
  'abbreviation.c',
  'arrival.c',
  'calendar.c',
  'cell.c',
  'dateorder.c',
  'decoder.c',
  'extent.c',
  'foreign.c',
  'grid.c',
  'gstsplinetextparse.c',
  'gunzip.c',
  'held.c',
  'kernels/kernels.c',
  'lines.c',
  'minute.c',
  'names.c',
  'pattern.c',
  'periods.c',
  'slice.c',
  'source.c',
  'speller.c',
  'stampreader.c',
  'unit.c',
  'zone.c',
  link_whole: text_vector_kernels,
  dependencies: [plugin_common_dep, dependency('zlib', include_type: 'system')],
  gnu_symbol_visibility: 'hidden')
plugin_text_dep = declare_dependency(link_with: plugin_text, dependencies: plugin_common_dep)
