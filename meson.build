project(
  'eno-schemes', 'c', 'cython',
  meson_version: '>=1.3',
  default_options: ['buildtype=release', 'c_std=gnu11'],
)

py = import('python').find_installation(pure: false)

caches = ['__pycache__']
foreach package : ['_compiled', '_equations', '_files', '_grids', '_plots', 'classic', 'problems']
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
