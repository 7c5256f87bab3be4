subdir('_compiled')

py.extension_module(
  'cython_api',
  '../src_pyx/cython_api.pyx',
  cython_args: cython_args + ['--module-name', 'eno.cython_api'],
  c_args: exact_args,
  include_directories: lanes_header,
  dependencies: [dependencies, declare_dependency(sources: [declarations, fs.copyfile('cython_api.pxd')])],
  install: true,
  subdir: 'eno',
)
