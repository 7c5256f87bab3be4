project(
  'eno-schemes', 'c', 'cython',
  meson_version: '>=1.3',
  default_options: ['buildtype=release', 'c_std=gnu11,c11'],
)

if get_option('checks')
  sanitisers = ['-fsanitize=address,undefined', '-fno-sanitize-recover=all']
  add_project_arguments(sanitisers, '-g', '-fno-omit-frame-pointer', language: 'c')
  add_project_link_arguments(sanitisers, language: 'c')
endif

py = import('python').find_installation(pure: false)

caches = ['__pycache__']
foreach package : [
  '_cli', '_compiled', '_core', '_drivers', '_files', '_grids', '_physics', '_physics/equations',
  '_plots', '_reconstruction', '_schemes', '_schemes/classic', '_schemes/terms', '_solver',
  '_solver/steady', '_tracing', 'classic', 'problems',
]
  caches += package / '__pycache__'
endforeach

install_subdir(
  'eno',
  install_dir: py.get_install_dir(),
  install_tag: 'python-runtime',
  exclude_files: ['meson.build', '_compiled/meson.build'],
  exclude_directories: caches,
)

subdir('eno')
