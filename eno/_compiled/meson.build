# Builds src_pyx into eno._compiled. It sits here so that the build tree has a folder
# eno/_compiled, which is where Cython looks for the .pxd files that it cimports.

fs = import('fs')
cc = meson.get_compiler('c')
src_pyx = '../../src_pyx'  # relative, or meson before 1.12 fails
lanes_header = include_directories(src_pyx / 'core')

# A .pxd alone holds inline functions. A .pyx is built for each instruction set, as NAME_baseline,
# NAME_avx2 and NAME_avx512. One with a .pxd is built once, so that others may cimport it.
# So are these, which gain nothing from vectors.
built_once = [
  'block_matrix', 'corners', 'deconvolution', 'entering_waves', 'euler_waves', 'face_waves',
  'interface', 'long_vectors', 'machine', 'no_flux', 'random_choice', 'soft_sides', 'thin_cells',
  'user_solver', 'wall_fluxes', 'water_waves',
]
# These are loops over plain doubles, which the compiler vectorises by itself, if at all.
one_lane = [
  'adaptive', 'auxiliary_waves', 'cell_dissipation', 'central', 'central_steps', 'conserved',
  'deconvolution', 'eigenvectors', 'euler_waves', 'fixed', 'grid_lines', 'interface', 'limited',
  'linear_system', 'linearised', 'point_systems', 'scalar', 'scalar_upwind', 'sharpening',
  'user_law', 'water_law', 'water_upwind', 'wave_steps', 'weighted',
]
sources = run_command(
  py, '-c', 'import glob, sys; print(*sorted(glob.glob("**/*.p[xy][dx]", root_dir=sys.argv[1], recursive=True)))',
  meson.current_source_dir() / src_pyx,
  check: true,
).stdout().replace('\\', '/').split()

# Two vectors at a time hide latency.
unroll_args = cc.get_supported_arguments(
  '-funroll-loops', '--param=max-unroll-times=2',
  '--param=max-unrolled-insns=600', '--param=max-average-unrolled-insns=600',
)

# Interleave independent chains of arithmetic; long loop bodies stall otherwise.
schedule_args = cc.get_supported_arguments('-fschedule-insns', '-fsched-pressure')

# A loop over a block of vectors must stay a loop.
lanes_args = cc.get_supported_arguments('--param=max-completely-peel-times=8')

instruction_sets = {'baseline': []}
if get_option('simd') and host_machine.cpu_family() == 'x86_64'
  foreach name, flags : {
    'avx2': ['-mavx2'],
    'avx512': ['-mavx512f', '-mavx512dq', '-mavx512vl', '-mavx512bw', '-mprefer-vector-width=512']
      + cc.get_supported_arguments('-mtune=skylake-avx512'),
  }
    feature = name == 'avx2' ? 'avx2' : 'avx512vl'
    wanted = get_option('all_simd') or not meson.can_run_host_binaries()
    if cc.has_multi_arguments(flags) and (wanted or cc.run(
      f'int main(void) { return !__builtin_cpu_supports("@feature@"); }', name: f'@name@ runs here',
    ).returncode() == 0)
      instruction_sets += {name: flags}
    endif
  endforeach
endif

# Without contraction every instruction set rounds alike, and so chooses the same stencils.
exact_args = cc.get_supported_arguments('-ffp-contract=off', '-fno-math-errno', '-fno-trapping-math')

vector_args = cc.get_supported_arguments(
  # The loops over stencils and components must vanish.
  '--param=max-completely-peeled-insns=8000',
  '--param=max-peel-branches=400',
  '--param=vect-max-version-for-alias-checks=40',
  '--param=vect-epilogues-nomask=0',
  # These would turn selects back into branches.
  '-fno-thread-jumps', '-fno-tree-pre', '-fno-tree-sink', '-fno-split-paths',
  # A strip is too short to be worth a call to memcpy.
  '-fno-tree-loop-distribute-patterns',
)
if cc.has_function_attribute('always_inline')
  vector_args += '-DCYTHON_INLINE=inline __attribute__((always_inline))'
endif

# GCC spills AVX registers to a stack that Windows aligns to only 16 bytes.
if host_machine.system() == 'windows'
  vector_args += cc.get_supported_arguments('-Wa,-muse-unaligned-vector-move')
endif

cython_args = ['-I', meson.project_build_root()]
checks = get_option('checks') ? 'True' : 'False'
foreach directive : [
  f'boundscheck=@checks@', f'initializedcheck=@checks@', 'wraparound=False', 'cdivision=True',
  'auto_pickle=False', 'binding=False', 'freethreading_compatible=True',
  'embedsignature=True', 'embedsignature.format=clinic',  # which stubtest reads
]
  cython_args += ['-X', directive]
endforeach

declarations = []
modules = []
foreach path : sources
  name = fs.stem(path)
  if path.endswith('.pxd')
    declarations += fs.copyfile(src_pyx / path)
  elif name != 'cython_api'
    modules += path
  endif
endforeach

dependencies = [
  dependency('openmp', language: 'c', required: get_option('openmp')),
  cc.find_library('m', required: false),
]

cython = meson.get_compiler('cython').cmd_array()
foreach path : modules
  name = fs.stem(path)
  generated = custom_target(
    input: src_pyx / path,
    output: name + '.c',
    depfile: name + '.c.dep',
    depends: declarations,
    command: [cython, '-M', '-3', cython_args, '--module-name', 'eno._compiled.' + name, '@INPUT@', '-o', '@OUTPUT@'],
  )
  builds = {name: []}
  if name not in built_once and fs.replace_suffix(path, '.pxd') not in sources
    builds = {}
    foreach suffix, flags : instruction_sets  # from the same C, under another name
      tuning = flags.length() > 0 ? unroll_args : []
      tuning = name in one_lane ? tuning + schedule_args : lanes_args
      builds += {f'@name@_@suffix@': vector_args + flags + tuning + f'-DPyInit_@name@=PyInit_@name@_@suffix@'}
    endforeach
  endif
  foreach module, flags : builds
    py.extension_module(
      module,
      generated,
      c_args: exact_args + flags + (name in one_lane ? ['-UENO_WIDTH', '-DENO_WIDTH=1'] : []),
      include_directories: lanes_header,
      dependencies: dependencies,
      install: true,
      subdir: 'eno/_compiled',
    )
  endforeach
endforeach
