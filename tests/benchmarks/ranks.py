"""Two MPI ranks against one. Usage: mpiexec -n 2 python tests/benchmarks/ranks.py

The first rank also makes the serial run, in turn with the shared one, while the second sleeps.
Serial runs side by side, which send no messages, show the most that the machine's cores can gain.
"""

import resource
import subprocess
import sys
import time
from dataclasses import replace

from timing import timed

import eno

CELLS, TURNS = 1024, 40


def simulation(scheme, comm):
    problem = replace(eno.problems.isentropic_vortex(CELLS), t_end=1)
    return eno.Simulation(problem, scheme, threads=1, comm=comm)


def peak_megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def wait_for_all(comm):
    request = comm.Ibarrier()
    while not request.Test():  # a plain barrier would spin, and slow the serial run
        time.sleep(0.002)


def memory(comm):
    """Resident memory at its peak, each in a process that has done nothing else."""
    simulation("fv-eno3", comm).step()
    shared = max(comm.allgather(peak_megabytes()))
    if comm.rank == 0:
        serial = float(subprocess.check_output([sys.executable, __file__, "serial"]))
        print(f"peak memory: serial {serial:.0f} MB, a rank {shared:.0f} MB")
    wait_for_all(comm)


def speed(comm, scheme):
    shared, serial = simulation(scheme, comm), simulation(scheme, None)
    alone = together = side_by_side = 0.0
    for _ in range(TURNS):
        alone += timed(serial.step)[1] if comm.rank == 0 else 0
        wait_for_all(comm)
        together += timed(shared.step)[1]
        side_by_side += max(comm.allgather(timed(serial.step)[1]))
    evaluations = shared.solution().stats["evaluations"]
    if comm.rank == 0:
        print(
            f"{scheme}: serial {1e9 * alone / (evaluations * CELLS**2):.0f} ns, "
            f"{comm.size} ranks {alone / together:.2f} times faster, "
            f"the machine's limit {comm.size * alone / side_by_side:.2f}"
        )


if __name__ == "__main__" and sys.argv[1:] == ["serial"]:
    simulation("fv-eno3", None).step()
    print(peak_megabytes())
elif __name__ == "__main__":
    from mpi4py import MPI

    memory(MPI.COMM_WORLD)
    for scheme in ("fv-eno3", "fd-weno5"):
        speed(MPI.COMM_WORLD, scheme)
