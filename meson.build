project(
  'eno-schemes', 'c', 'cython',
  meson_version: '>=1.3',
  default_options: ['buildtype=release', 'c_std=gnu11'],
)

py = import('python').find_installation(pure: false)

install_subdir(
  'eno',
  install_dir: py.get_install_dir(),
  install_tag: 'python-runtime',
  exclude_files: ['_compiled/meson.build'],
  exclude_directories: [
    '__pycache__', '_compiled/__pycache__', '_equations/__pycache__', 'problems/__pycache__',
  ],
)

subdir('eno/_compiled')
