"""The new state of a stage, from the fluxes and the earlier states. `Stage` has the formula."""

from eno._compiled.lanes cimport (
    WIDTH,
    Lanes,
    load,
    load_some,
    marked,
    pick,
    prefetch,
    spread,
    store,
    store_some,
    zero,
)
from eno._compiled.strips cimport STRIP
from eno._compiled.tiling cimport VOID


cdef struct Terms:  # of a Stage
    const double* base
    double* out
    double* keep
    const double** arrays  # the states, then the rates
    const double* coefficients
    int states, rates
    double weight


cdef struct Update:  # of a segment
    int axes  # that have fluxes; the next four have an entry for each
    const double* fluxes[3]
    Py_ssize_t stride[3]
    const double* inverse_widths[3]
    double first_widths[3]  # the first of each of those
    bint varies  # whether the last of them runs along the segment
    const double* inverse_areas  # or NULL
    const double* source  # a tile array from the terms
    int source_rows  # a bit for each row of it that is in use
    const unsigned char* solid  # the marks, or NULL if no cell is
    int rows, n
    Py_ssize_t pitch, cells, flat, ahead
    double dt, alpha
    const double* state  # the first of the terms, and alpha its coefficient
    double* result


cdef struct Kind:  # of an update: constants, in the copies of the loop for the usual ones
    int axes
    bint plain  # no more than `base`, one other state and the fluxes
    bint bare  # no areas, source or solid cells
    bint varies, has_state


cdef inline void update_rows(int axes, Terms terms, Update job) noexcept nogil:
    cdef Py_ssize_t row, i, whole = job.n - job.n % WIDTH
    cdef Kind any_kind = Kind(axes, False, False, job.varies, terms.states)
    cdef bint bare
    cdef bint plain = (
        terms.keep == NULL and terms.out != NULL and terms.states < 2 and not terms.rates
    )
    for row in range(job.rows):
        job.ahead = job.cells if row < job.rows - 1 else job.n - row * job.cells
        bare = job.inverse_areas == NULL and job.solid == NULL and not job.source_rows >> row & 1
        if plain and bare and job.varies and terms.states:
            for i from 0 <= i < whole by WIDTH:
                update_vector(Kind(axes, True, True, True, True), &terms, job, row, i, WIDTH)
        elif plain and bare and job.varies:
            for i from 0 <= i < whole by WIDTH:
                update_vector(Kind(axes, True, True, True, False), &terms, job, row, i, WIDTH)
        elif plain and bare and axes == 1 and not terms.states:
            for i from 0 <= i < whole by WIDTH:
                update_vector(Kind(axes, True, True, False, False), &terms, job, row, i, WIDTH)
        elif plain and job.varies:
            for i from 0 <= i < whole by WIDTH:
                update_vector(Kind(axes, True, False, True, terms.states), &terms, job, row, i,
                              WIDTH)
        else:
            for i from 0 <= i < whole by WIDTH:
                update_vector(any_kind, &terms, job, row, i, WIDTH)
        if whole < job.n:
            update_vector(any_kind, &terms, job, row, whole, job.n - whole)


cdef inline void update_vector(
    Kind kind, const Terms* terms, Update job, Py_ssize_t row, Py_ssize_t i, int count
) noexcept nogil:
    cdef Py_ssize_t k, at = row * job.cells + job.flat + i
    cdef const double* flux
    cdef Lanes rate, term, change, base
    for k in range(kind.axes):
        flux = job.fluxes[k] + row * job.pitch + i
        term = (load(flux) - load(flux + job.stride[k])) * (
            load_some(job.inverse_widths[k] + i, count) if k == kind.axes - 1 and kind.varies
            else spread(job.first_widths[k])
        )
        rate = rate + term if k else term
    if not kind.bare:
        if job.inverse_areas != NULL:
            rate *= load(job.inverse_areas + i)
        if job.source_rows >> row & 1:
            rate += load(job.source + row * job.pitch + i)
        if job.solid != NULL:
            rate = pick(marked(job.solid + i, VOID), zero(), rate)
    if kind.plain:  # the next variable's row, since each is too short for the hardware to learn
        prefetch(terms.base + at + job.ahead)
        prefetch(terms.out + at + job.ahead)
        if kind.has_state:
            prefetch(job.state + at + job.ahead)
    else:
        if terms.keep != NULL:
            store_some(terms.keep + at, count, rate)
        if terms.out == NULL:
            return
    base, change = load_some(terms.base + at, count), job.dt * terms.weight * rate
    for k in range(1, 0 if kind.plain else terms.states):
        change += terms.coefficients[k] * (load_some(terms.arrays[k] + at, count) - base)
    for k in range(terms.states, 0 if kind.plain else terms.states + terms.rates):
        change += job.dt * terms.coefficients[k] * load_some(terms.arrays[k] + at, count)
    if kind.has_state:
        change += job.alpha * (load_some(job.state + at, count) - base)
    store(job.result + row * STRIP + i, base + change)
    store_some(terms.out + at, count, base + change)
