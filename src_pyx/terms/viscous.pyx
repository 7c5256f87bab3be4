"""The viscous flux of a gas, and the diffusion of any other law's variables.

The fields that diffuse are found at the cells' centres, and their flux at the faces'. Finite
volumes then take its mean over each face, and finite differences its numerical flux.
"""

from libc.math cimport isnan
from libc.string cimport memset

from eno._compiled.arena cimport Piece, reserve, take
from eno._compiled.arrays cimport flags, readable
from eno._compiled.auxiliary cimport TiledRows
from eno._compiled.centre_values cimport Lines, find_fields, per_mass
from eno._compiled.faces cimport Boundaries
from eno._compiled.gradients cimport (
    FIVE_CELLS,
    FOUR_CELLS,
    ONE_SIDED,
    SHUT_ABOVE,
    SHUT_BELOW,
    THREE_CELLS,
    THREE_FACES,
    bend,
    cell_slope,
    face_slope,
    face_value,
    mean_less_centre,
    shifted,
)
from eno._compiled.lanes cimport (
    WIDTH,
    Lanes,
    Mask,
    everywhere,
    largest,
    load,
    marked,
    maximum,
    opposite,
    pick,
    rarely,
    some,
    spread,
    store,
    zero,
)
from eno._compiled.law cimport MAX_VARIABLES, Law
from eno._compiled.stress cimport (
    OCTAVES,
    PIECES,
    Face,
    conduction,
    look_up,
    normal_strain,
    viscous_flux,
)
from eno._compiled.strips cimport STRIP, In, Out, lanes, specialise
from eno._compiled.term cimport FIRST_ORDER, Term
from eno._compiled.tiling cimport (
    FACE,
    MARGIN,
    VOID,
    Runs,
    Tile,
    Tiling,
    next_marked,
    reserve_array,
    take_array,
    tile_runs,
)

cdef enum:  # the rows that each axis has in `metrics`
    GROWTH = 0
    SPACING = 1  # one over the cells'; on a curvilinear grid, the gradient of their index
    NORMAL = 3
    TANGENT = 5
    AREA = 7
    CURVATURE = 9  # at the faces: the number of round directions over the radius
    HOOP_GROWTH = 10
    SIDE = 11  # a boundary face's place in `sides`, from 1
    AXIS_ROWS = 12

cdef enum:  # those of `cells`
    STIFFNESS = 0  # half the fastest decay at unit diffusivity
    INVERSE_RADIUS = 1
    HOOP = 2  # the difference of the areas over the volume

cpdef enum Contact:  # what a boundary face holds
    NOTHING = 0  # no field varies across it
    SLIP = 1  # the normal velocity
    NO_SLIP = 2
    INFLOW_STATE = 3

FITS = (SHUT_BELOW, SHUT_ABOVE, THREE_CELLS, ONE_SIDED, FIVE_CELLS, FOUR_CELLS, THREE_FACES,
        2 * THREE_FACES)
TABLE_SHAPE = (OCTAVES, PIECES, 4)


cdef struct Side:  # a boundary face; all doubles, as in the array that holds it
    double contact
    double near, far  # the weights of the two cells inside, less the face's value, in the slope
    double beyond  # how far the face lies past the first of them, in their distance
    double metric[6]  # the normal, the tangent and the area of a Face
    double values[4]  # a wall's velocity and internal energy, which is NaN if it is adiabatic


cdef struct Sweep:  # over the faces of one axis
    const unsigned char* fits
    const unsigned char* levels
    const double* fields[4]  # in the order of a Face
    const double* slopes[2][4]
    const double* viscosity  # or NULL
    const double* radial  # velocity
    const double* metric[AXIS_ROWS]
    double* out[4]
    Py_ssize_t step
    double constant, conductivity
    bint high, crosses


cdef class Viscous(Term):
    """`fits` has the bytes of gradients.pxd, shaped (axes, *cells) with a halo.

    A gas has a `conductivity`, and its viscosity is the first of `constants`, or else in `table`,
    which starts at an internal energy of 1 / `scale`. Any other law has a constant for each
    variable. `inflow` has the states on the faces, or for point values in the cells beyond them.
    """

    cdef TiledRows metrics, cells
    cdef Boundaries inflow
    cdef const unsigned char* fits
    cdef const Side* sides
    cdef const double* table
    cdef double constants[MAX_VARIABLES]
    cdef double scale, conductivity, round_directions
    cdef int count  # of the fields
    cdef bint is_gas, high, averages, curved, crosses
    cdef tuple arrays
    cdef Piece own_fits, fields, slopes, face_fluxes

    def __init__(self, Tiling tiling, Law law, fits, TiledRows metrics not None,
                 TiledRows cells not None, sides, Boundaries inflow not None, constants, table,
                 double scale, double conductivity, int round_directions, int order, bint averages,
                 bint curved):
        super().__init__(tiling, law)
        self.metrics, self.cells, self.inflow = metrics, cells, inflow
        self.arrays = (fits, sides, table)
        self.fits = flags(fits, tiling.dims * tiling.padded_cells)
        self.sides = <const Side*>readable(sides, len(sides) * sizeof(Side) // sizeof(double))
        self.table = readable(table, OCTAVES * PIECES * 4)
        self.scale, self.conductivity, self.is_gas = scale, conductivity, conductivity > 0
        self.high, self.averages, self.curved = order > 2, averages, curved
        self.crosses = order > 1 and tiling.dims > 1 and (self.is_gas or curved)
        self.round_directions = round_directions * self.is_gas
        self.source_rows = (self.round_directions > 0) << tiling.dims
        self.count = law.variables - self.is_gas
        if tiling.halo < 2 + self.high * (1 + averages) or len(constants) > MAX_VARIABLES:
            raise ValueError("the viscous stencils do not fit the tiles")
        for k, constant in enumerate(constants):
            self.constants[k] = constant
        self.own_fits = reserve(&self.arena, tiling.dims * tiling.pitch // 8 + MARGIN)
        self.fields = reserve_array(&self.arena, tiling, self.count + 1)
        self.slopes = reserve_array(&self.arena, tiling, tiling.dims * self.count
                                    * (self.is_gas or curved))
        self.face_fluxes = reserve_array(&self.arena, tiling, self.count)

    cdef inline unsigned char* fits_of(self, int axis, double* scratch) noexcept nogil:
        return <unsigned char*>take(scratch, self.own_fits) + axis * self.tiling.pitch + MARGIN

    cdef inline const double* row(self, const Tile* tile, int axis, int row) noexcept nogil:
        return self.metrics.at(tile, axis * AXIS_ROWS + row)

    cdef void start(self, const Tile* tile, double* source, double* scratch) noexcept nogil:
        cdef Runs runs = tile_runs(self.tiling, tile, 3 if self.high else 2)
        cdef double* fields = take_array(scratch, self.fields)
        cdef double* energy = fields + self.tiling.dims * self.tiling.pitch
        cdef Py_ssize_t run, start, i
        cdef int axis
        cdef Lines lines
        self.load_fits(tile, scratch)
        lines.fits, lines.converts = self.fits_of(0, scratch), self.high and self.averages
        lines.pitch, lines.volume = self.tiling.pitch, self.tiling.volume
        for axis in range(self.tiling.dims):
            lines.steps[axis] = self.tiling.stride[axis]
            lines.growth[axis] = self.row(tile, axis, GROWTH)
        for run in range(runs.count):
            start = runs.first + run * runs.step
            specialise(self.tiling.dims, find_fields, self.is_gas, self.count, lines, tile.state,
                       start, start + runs.length, fields)
            for i in range(start, start if self.table == NULL else start + runs.length):
                energy[self.tiling.pitch + i] = look_up(self.table, self.scale, energy[i])
        if self.crosses or self.source_rows:
            for axis in range(self.tiling.dims):
                self.find_slopes(tile, axis, scratch)
        if self.source_rows:
            self.add_hoop_stress(tile, source + self.tiling.dims * self.tiling.pitch, scratch)

    cdef void load_fits(self, const Tile* tile, double* scratch) noexcept nogil:
        """A wide stencil can undershoot, so a cell that is being mended does without."""
        cdef unsigned char* fits
        cdef int axis, lane
        for axis in range(self.tiling.dims):
            fits = self.fits_of(axis, scratch)
            memset(fits - MARGIN, SHUT_BELOW | SHUT_ABOVE, self.tiling.pitch)
            self.tiling.load_padded(tile, self.fits + axis * self.tiling.padded_cells, 1, fits)
            for lane in range(self.tiling.stride[axis],
                              0 if tile.levels == NULL else self.tiling.volume):
                if tile.levels[lane]:
                    fits[lane] &= SHUT_BELOW | SHUT_ABOVE
                elif tile.levels[lane - self.tiling.stride[axis]]:
                    fits[lane] &= FOUR_CELLS - 1

    cdef void find_slopes(self, const Tile* tile, int axis, double* scratch) noexcept nogil:
        cdef int margins[3]
        cdef Py_ssize_t k, run, start, i, pitch = self.tiling.pitch, step = self.tiling.stride[axis]
        cdef const unsigned char* fits = self.fits_of(axis, scratch)
        cdef const double* spacing = NULL if self.curved else self.row(tile, axis, SPACING)
        cdef const double* fields = take_array(scratch, self.fields)
        cdef double* out = take_array(scratch, self.slopes) + axis * self.count * pitch
        cdef bint high = self.high
        cdef Lanes slope
        for k in range(3):
            margins[k] = high if k == axis else 3 if high and not self.averages else 2
        cdef Runs runs = self.tiling.runs(tile, margins, margins)
        for k in range(self.count if self.curved else self.tiling.dims):
            for run in range(runs.count):
                start = runs.first + run * runs.step
                for i from start <= i < start + runs.length by WIDTH:
                    slope = cell_slope(high, fields + k * pitch + i, step, fits + i)
                    store(out + k * pitch + i,
                          slope if spacing == NULL else slope * load(spacing + i))

    cdef void add_hoop_stress(self, const Tile* tile, double* force,
                              double* scratch) noexcept nogil:
        cdef Runs runs = tile_runs(self.tiling, tile, self.high)
        cdef Py_ssize_t i, k, axis, pitch = self.tiling.pitch, dims = self.tiling.dims
        cdef const double* fields = take_array(scratch, self.fields)
        cdef const double* slopes = take_array(scratch, self.slopes)
        cdef const double* growth
        cdef double* stress = take_array(scratch, self.face_fluxes)
        cdef Lanes stretching, total
        for i from runs.first <= i < runs.first + runs.length by WIDTH:
            stretching = (load(fields + (dims - 1) * pitch + i)
                          * load(self.cells.at(tile, INVERSE_RADIUS) + i))
            total = self.round_directions * stretching
            for axis in range(dims):
                for k in range(2 * self.curved):
                    total += (load(slopes + (axis * self.count + k) * pitch + i)
                              * load(self.row(tile, axis, SPACING + k) + i))
                if not self.curved:
                    total += load(slopes + axis * (self.count + 1) * pitch + i)
            store(stress + i, normal_strain(stretching, total) * (
                spread(self.constants[0]) if self.table == NULL
                else load(fields + self.count * pitch + i)))
        runs = tile_runs(self.tiling, tile, 0)
        for i from runs.first <= i < runs.first + runs.length by WIDTH:
            total = load(stress + i)
            for axis in range(dims if self.high and self.averages else 0):
                growth = self.row(tile, axis, HOOP_GROWTH)
                total += pick(marked(self.fits_of(axis, scratch) + i, THREE_CELLS),
                              mean_less_centre(
                    stress + i, self.tiling.stride[axis], shifted(growth, i)), zero())
            if tile.levels != NULL:
                total = pick(is_plain(tile.levels + i), zero(), total)
            store(force + i, load(force + i) - load(self.cells.at(tile, HOOP) + i) * total)

    cdef void adjust(
        self, const Tile* tile, int axis, bint adjoint, double* fluxes, double* source,
        double* scratch,
    ) noexcept nogil:
        cdef int margins[3]
        cdef int above[3]
        cdef Py_ssize_t k, run, start, stop
        cdef Sweep sweep
        for k in range(3):
            margins[k] = self.high and self.averages != (k == axis)
            above[k] = margins[k] + (k == axis)
        cdef Runs runs = self.tiling.runs(tile, margins, above)
        for k in range(1 if self.is_gas else self.count):
            self.aim(&sweep, tile, axis, k, scratch)
            for run in range(runs.count):
                start = runs.first + run * runs.step
                stop = start + runs.length
                if not self.is_gas:
                    diffuse(self.curved, sweep, start, stop)
                elif self.curved:
                    shear(2, True, sweep, start, stop)
                else:
                    specialise(self.tiling.dims, shear, False, sweep, start, stop)
        runs = self.tiling.runs_along(tile, axis, 0, 1)
        for run in range(runs.count):
            start = runs.first + run * runs.step
            self.at_sides(tile, axis, start, start + runs.length, scratch)
            for k in range(self.count):
                self.subtract(tile, axis, start, start + runs.length,
                              take_array(scratch, self.face_fluxes) + k * self.tiling.pitch,
                              fluxes + (k + self.is_gas) * self.tiling.pitch, scratch)

    cdef void aim(
        self, Sweep* sweep, const Tile* tile, int axis, int first, double* scratch
    ) noexcept nogil:
        """At a gas's fields, or at one variable of another law."""
        cdef Py_ssize_t k, other, row, dims = self.tiling.dims, pitch = self.tiling.pitch
        cdef const double* fields = take_array(scratch, self.fields)
        sweep.fits, sweep.step = self.fits_of(axis, scratch), self.tiling.stride[axis]
        sweep.constant, sweep.conductivity = self.constants[first], self.conductivity
        sweep.viscosity = NULL if self.table == NULL else fields + self.count * pitch
        sweep.radial, sweep.levels = fields + (dims - 1) * pitch, tile.levels
        sweep.high, sweep.crosses = self.high, self.crosses
        for k in range(AXIS_ROWS):
            sweep.metric[k] = self.row(tile, axis, k)
        for k in range(self.count if self.is_gas else 1):
            row = first + (self.component(axis, k) if self.is_gas else 0)
            sweep.fields[k] = fields + row * pitch
            sweep.out[k] = take_array(scratch, self.face_fluxes) + row * pitch
            for other in range(dims - 1):
                sweep.slopes[other][k] = (
                    take_array(scratch, self.slopes)
                    + ((other + (other >= axis)) * self.count + row) * pitch)

    cdef inline int component(self, int axis, int k) noexcept nogil:
        """The row of a gas's field that comes at this place in a Face."""
        return k if self.curved or k > axis else k - 1 if k else axis

    cdef void subtract(
        self, const Tile* tile, int axis, Py_ssize_t start, Py_ssize_t stop, const double* viscous,
        double* flux, double* scratch,
    ) noexcept nogil:
        cdef const unsigned char* fits = self.fits_of(axis, scratch)
        cdef const double* growth[2]
        cdef Py_ssize_t steps[2]
        cdef Py_ssize_t i, k, step = self.tiling.stride[axis]
        cdef int others = (self.tiling.dims - 1) * (self.high and self.averages)
        cdef bint at_points = self.high and not self.averages
        cdef Lanes excess
        for k in range(others):
            steps[k] = self.tiling.stride[k + (k >= axis)]
            growth[k] = NULL if self.curved else self.row(tile, k + (k >= axis), GROWTH)
        for i from start <= i < stop by WIDTH:
            excess = zero()
            if at_points:
                excess = pick(marked(fits + i, FOUR_CELLS), (-1.0 / 24) * bend(viscous + i, step),
                              zero())
            for k in range(others):
                excess += pick(marked(fits + i, THREE_FACES << k), mean_less_centre(
                    viscous + i, steps[k], shifted(growth[k], i)), zero())
            store(flux + i, load(flux + i) - (load(viscous + i) + excess))

    cdef void at_sides(
        self, const Tile* tile, int axis, int start, int stop, double* scratch
    ) noexcept nogil:
        cdef const unsigned char* marks = tile.marks[axis]
        cdef const double* places = self.row(tile, axis, SIDE)
        cdef int k, lane = stop if places == NULL else next_marked(marks, start, stop, FACE)
        cdef double given[MAX_VARIABLES]
        cdef const Side* side
        cdef Sweep sweep
        self.aim(&sweep, tile, axis, 0, scratch)
        while lane < stop:
            side = self.sides + <Py_ssize_t>places[lane] - 1 if places[lane] else NULL
            if side != NULL:
                self.find_given(tile, axis, lane, side, given, scratch)
                for k in range(1 if self.is_gas else self.count):
                    if not self.is_gas:
                        self.aim(&sweep, tile, axis, k, scratch)
                    self.at_side(&sweep, axis, lane, marks[lane] & VOID, side, &given[k])
                if <int>side.contact == SLIP:
                    self.keep_normal(axis, side, take_array(scratch, self.face_fluxes) + lane,
                                     self.tiling.pitch)
            lane = next_marked(marks, lane + 1, stop, FACE)

    cdef void find_given(
        self, const Tile* tile, int axis, int lane, const Side* side, double* out, double* scratch
    ) noexcept nogil:
        """The fields on a boundary face. Those that it does not hold are NaN."""
        cdef int k, place, end = tile.marks[axis][lane] & VOID != 0
        cdef int places = min(self.inflow.points, 3)
        cdef const double* inside = (take_array(scratch, self.fields) + lane
                                     - end * self.tiling.stride[axis])
        cdef double state[MAX_VARIABLES]
        cdef double weight
        cdef Lanes gas[5]
        for k in range(self.count):
            out[k] = side.values[min(k, 3) if k < self.tiling.dims else 3]
        if <int>side.contact == SLIP and self.law.momentum >= 0:
            for k in range(self.count):
                out[k] = inside[k * self.tiling.pitch]
            self.keep_normal(axis, side, out, 1)
            for k in range(self.count):
                out[k] = inside[k * self.tiling.pitch] - out[k]
        for place in range(places if <int>side.contact == INFLOW_STATE else 0):
            self.inflow.load_inflow(tile, axis, end, lane, place, state, 1)
            if self.is_gas:
                for k in range(self.count + 1):
                    gas[k] = spread(state[k])
                per_mass(self.tiling.dims, gas)
                for k in range(self.count):
                    state[k] = largest(gas[1 + k])
            weight = TO_FACE[3 * (places - 1) + place]
            for k in range(self.count):
                out[k] = (out[k] if place else 0.0) + weight * state[k]

    cdef void keep_normal(
        self, int axis, const Side* side, double* fields, Py_ssize_t pitch
    ) noexcept nogil:
        """Clear all but the part of the velocity or momentum that is normal to a face."""
        cdef int k, first = self.law.momentum - self.is_gas if self.law.momentum >= 0 else -4
        cdef double x = side.metric[4], y = side.metric[5], size = x * x + y * y
        for k in range(self.count):
            if not (first <= k <= first + 1 if self.curved else k == first + axis):
                fields[k * pitch] = 0.0
        if self.curved and first >= 0:
            fields += first * pitch
            size = (x * fields[0] + y * fields[pitch]) / size if size else 0.0
            fields[0], fields[pitch] = size * x, size * y

    cdef void at_side(
        self, const Sweep* sweep, int axis, int lane, bint is_above, const Side* side,
        const double* given,
    ) noexcept nogil:
        cdef Py_ssize_t inward = -sweep.step if is_above else sweep.step
        cdef Py_ssize_t first = lane + min(inward, 0), second = first + inward * (side.far != 0)
        cdef int k, other, dims = self.tiling.dims, count = self.count if self.is_gas else 1
        cdef bint is_mended = sweep.levels != NULL and sweep.levels[first] >= FIRST_ORDER
        cdef double near = side.near / (1 + is_mended
                                        * side.beyond), far = side.far * (not is_mended)
        cdef double values[4]
        cdef const double* slopes
        cdef Lanes out[4]
        cdef Face face
        memset(&face, 0, sizeof(face))
        for k in range(count):
            values[k] = given[self.component(axis, k) if self.is_gas else 0]
            if isnan(values[k]):
                values[k] = sweep.fields[k][first]
            else:
                face.across[k] = spread(near * (sweep.fields[k][first] - values[k])
                                        + far * (sweep.fields[k][second] - values[k]))
            for other in range(dims - 1 if self.crosses and (self.curved or k < dims) else 0):
                slopes = sweep.slopes[other][k]
                face.along[other][k] = spread(
                    slopes[first] + side.beyond * (slopes[first] - slopes[second]))
        for k in range(2):
            face.normal[k], face.tangent[k] = spread(side.metric[k]), spread(side.metric[2 + k])
            face.area[k] = spread(side.metric[4 + k])
        if not self.is_gas:
            sweep.out[0][lane] = 0.0 if isnan(given[0]) else (
                sweep.constant * largest(conduction(self.curved, &face, 0)))
            return
        for k in range(dims):
            face.velocity[k] = spread(values[k])
            if sweep.fields[k] == sweep.radial and sweep.metric[CURVATURE] != NULL:
                face.spreading = spread(values[k] * sweep.metric[CURVATURE][lane])
        face.viscosity = spread(sweep.constant if self.table == NULL
                                else look_up(self.table, self.scale, values[dims]))
        keep_across(dims, everywhere(is_mended), &face)
        viscous_flux(dims, self.curved, &face,
                     spread(0.0 if isnan(given[dims]) else self.conductivity), out)
        for k in range(count):
            sweep.out[k][lane] = largest(out[k])

    cdef bint find_decay(
        self, const Tile* tile, Py_ssize_t lane, int n, In states, Out out
    ) noexcept nogil:
        cdef const double* stiffness = self.cells.at(tile, STIFFNESS) + lane
        cdef double most = 0.0
        cdef Py_ssize_t i, k, dims = self.tiling.dims
        cdef Lanes gas[5]
        for k in range(1 if self.is_gas else self.count):
            most = max(most, self.constants[k])
        for i from 0 <= i < lanes(n) by WIDTH:
            if self.table != NULL:
                for k in range(dims + 2):
                    gas[k] = load(states + k * STRIP + i)
                per_mass(dims, gas)
                store(out + i, gas[dims + 1])
                for k in range(i, i + WIDTH):
                    out[k] = look_up(self.table, self.scale, out[k])
            else:
                store(out + i, spread(most))
            if self.is_gas:
                store(out + i, max(4.0 / 3, self.conductivity) * load(out + i) / load(states + i))
            store(out + i, load(out + i) * load(stiffness + i))
        return True


# From one, two or three values at half a cell, one and a half and so on, to that on the face.
cdef double[9] TO_FACE = [1, 0, 0, 1.5, -0.5, 0, 1.875, -1.25, 0.375]


cdef inline void load_face(
    int count, int others, bint curved, Sweep sweep, Py_ssize_t i, Mask is_wide, Face* face
) noexcept nogil:
    cdef int k, other
    for k in range(count):
        face.across[k] = face_slope(sweep.high, sweep.fields[k] + i, sweep.step, is_wide)
        for other in range(others):
            face.along[other][k] = zero() if not sweep.crosses else face_value(
                sweep.high, sweep.slopes[other][k] + i, sweep.step, is_wide)
    for k in range(1 + curved):
        face.normal[k] = load(sweep.metric[NORMAL + k] + i)
        face.area[k] = load(sweep.metric[AREA + k] + i)
        if curved:
            face.tangent[k] = load(sweep.metric[TANGENT + k] + i)


cdef inline Mask is_plain(const unsigned char* levels) noexcept nogil:
    return marked(levels, 0x100 - FIRST_ORDER)


cdef inline void keep_across(int dims, Mask where, Face* face) noexcept nogil:
    """A stress from the jump across the face alone can only heat the gas, as first order must."""
    cdef int k, other
    face.spreading = pick(where, zero(), face.spreading)
    for k in range(dims + 1):
        for other in range(dims - 1):
            face.along[other][k] = pick(where, zero(), face.along[other][k])


cdef inline void shear(
    int dims, bint curved, Sweep sweep, Py_ssize_t start, Py_ssize_t stop
) noexcept nogil:
    """Inside a smooth grid no lane needs a choice."""
    cdef bint is_usual = sweep.high and sweep.levels == NULL and sweep.metric[CURVATURE] == NULL
    cdef Sweep usual = sweep
    cdef Mask is_wide
    cdef Py_ssize_t i
    usual.high, usual.crosses, usual.levels, usual.metric[CURVATURE] = True, True, NULL, NULL
    for i from start <= i < stop by WIDTH:
        is_wide = marked(sweep.fits + i, FOUR_CELLS)
        if is_usual and not some(opposite(is_wide)):
            shear_faces(dims, curved, usual, i, everywhere(True), everywhere(False))
        else:
            shear_faces(dims, curved, sweep, i, is_wide, marked(sweep.fits + i, SHUT_BELOW))


cdef inline void shear_faces(
    int dims, bint curved, Sweep sweep, Py_ssize_t i, Mask is_wide, Mask is_shut
) noexcept nogil:
    cdef Face face
    cdef Lanes out[4]
    cdef int k
    load_face(dims + 1, dims - 1, curved, sweep, i, is_wide, &face)
    for k in range(dims):
        face.velocity[k] = face_value(sweep.high, sweep.fields[k] + i, sweep.step, is_wide)
    face.viscosity, face.spreading = spread(sweep.constant), zero()
    if sweep.viscosity != NULL:
        face.viscosity = maximum(face_value(sweep.high, sweep.viscosity + i, sweep.step, is_wide),
                                 0.5 * face_value(False, sweep.viscosity + i, sweep.step, is_wide))
    if dims < 3 and sweep.metric[CURVATURE] != NULL:
        face.spreading = load(sweep.metric[CURVATURE] + i) * face_value(
            sweep.high, sweep.radial + i, sweep.step, is_wide)
    if rarely(sweep.levels != NULL):
        keep_across(dims, is_plain(sweep.levels + i) | is_plain(sweep.levels + i - sweep.step),
                    &face)
    viscous_flux(dims, curved, &face, spread(sweep.conductivity), out)
    for k in range(dims + 1):
        store(sweep.out[k] + i, pick(is_shut, zero(), out[k]))


cdef inline void diffuse(
    bint curved, Sweep sweep, Py_ssize_t start, Py_ssize_t stop
) noexcept nogil:
    cdef Face face
    cdef Py_ssize_t i
    for i from start <= i < stop by WIDTH:
        load_face(1, curved, curved, sweep, i, marked(sweep.fits + i, FOUR_CELLS), &face)
        store(sweep.out[0] + i, pick(marked(sweep.fits + i, SHUT_BELOW), zero(),
                                     sweep.constant * conduction(curved, &face, 0)))
