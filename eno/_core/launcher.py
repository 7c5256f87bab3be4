"""What mpiexec or srun has told this process, through its environment."""

import os
import sys
from importlib import import_module
from typing import Any

# Those of MPICH and Intel MPI, with and without a port; Open MPI; PMIx; MVAPICH; and Cray's PALS.
_RANK = ("PMI_RANK", "PMI_ID", "OMPI_COMM_WORLD_RANK", "PMIX_RANK", "MV2_COMM_WORLD_RANK",
         "PALS_RANKID")  # fmt: skip
_SIZE = ("PMI_SIZE", "OMPI_COMM_WORLD_SIZE", "MV2_COMM_WORLD_SIZE", "SLURM_STEP_NUM_TASKS")
_ON_MACHINE = ("MPI_LOCALNRANKS", "OMPI_COMM_WORLD_LOCAL_SIZE", "MV2_COMM_WORLD_LOCAL_SIZE",
               "PALS_LOCAL_SIZE")  # fmt: skip


def _first(names: tuple[str, ...]) -> int | None:
    values = (os.environ.get(name, "") for name in names)
    return next((int(value) for value in values if value.isdecimal()), None)


def launched_rank() -> int:
    return _first(_RANK) or 0


def launched_on_machine() -> int:
    """How many ranks share this machine, as far as is known."""
    return _first(_ON_MACHINE) or 1


def launched_ranks() -> int:
    """How many there are, or as many as there must be if the launcher does not say."""
    mpi = sys.modules.get("mpi4py.MPI")
    if mpi is not None and mpi.Is_initialized() and not mpi.Is_finalized():
        return int(mpi.COMM_WORLD.size)
    return _announced_ranks()


def _announced_ranks() -> int:
    if _first(_RANK) is None:
        return 1
    return max(_first(_SIZE) or 1, launched_on_machine(), launched_rank() + 1)


def launched_world() -> Any:
    """MPI's world, if a launcher may have started several of this process, and otherwise None."""
    ranks = _announced_ranks()
    if _first(_RANK) is None or (ranks == 1 and _first(_SIZE) == 1):
        return None
    try:
        world = import_module("mpi4py.MPI").COMM_WORLD
    except ImportError as error:
        if ranks == 1:
            return None
        raise ImportError("several ranks need eno's extra 'mpi': pip install mpi4py") from error
    if world.size == 1 and ranks > 1:
        raise OSError(
            f"the launcher started {ranks} ranks, but MPI sees only one, so each would make the "
            "whole run; use the launcher of the MPI library that mpi4py was built for"
        )
    return world
