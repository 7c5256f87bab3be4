from eno._compiled.frames cimport COSINE, SINE, Frames, turn_vector
from eno._compiled.law cimport Law
from eno._compiled.open_sides cimport Rule
from eno._compiled.strips cimport STENCIL_PITCH, STRIP
from eno._compiled.tiling cimport FACE, GHOSTS, MIRROR, OPEN, WALL, Tile, Tiling

cpdef enum RuleKind:  # how the state outside an INFLOW face follows from the one inside
    GIVEN = 0  # it does not
    PRESSURE = 1
    DEPTH = 2
    RESERVOIR = 3
    FRICTION = 4


cdef class Boundaries:
    cdef Tiling tiling
    cdef Law law
    cdef bint mirror_walls  # whether a ONE_SIDED_WALL's flux is that of the others
    cdef readonly int points
    cdef const double* inflow[3][2]
    cdef const double* rules[3][2]
    cdef list arrays

    cdef void set_outside(
        self, const Tile* tile, int axis, Py_ssize_t start, int n, int point, bint adjoint,
        const Frames* frames, double* left, double* right, Py_ssize_t pitch,
    ) noexcept nogil
    cdef void set_wall_fluxes(
        self, const Tile* tile, int axis, Py_ssize_t start, int n, double* flux, Py_ssize_t pitch
    ) noexcept nogil
    cdef void gather_face(
        self, const Tile* tile, int axis, Py_ssize_t lane, const double* cell, int radius,
        double* out, Py_ssize_t out_step,
    ) noexcept nogil
    cdef void load_inflow(
        self, const Tile* tile, int axis, int end, Py_ssize_t lane, int point,
        double* state, Py_ssize_t pitch,
    ) noexcept nogil
    cdef Py_ssize_t face_at(self, const Tile* tile, int axis, Py_ssize_t lane) noexcept nogil
    cdef Rule rule_at(self, const Tile* tile, int axis, int end, Py_ssize_t lane) noexcept nogil
    cdef void follow_rule(
        self, Rule rule, const Tile* tile, int axis, int end, Py_ssize_t lane, const Frames* frames,
        int k, const double* inside, double* outside, Py_ssize_t pitch,
    ) noexcept nogil
    cdef bint load_fractions(
        self, const Tile* tile, int axis, int end, Py_ssize_t lane, int point, double* out,
        Py_ssize_t pitch,
    ) noexcept nogil


cdef inline void mirror_image(
    Law law, int axis, const double* inside, double* outside, Py_ssize_t pitch
) noexcept nogil:
    """Of one lane of a strip."""
    cdef int row
    for row in range(law.rows):
        outside[row * pitch] = inside[row * pitch]
    if law.momentum >= 0:
        outside[(law.momentum + axis) * pitch] *= -1


cdef inline void set_wall_flux(Law law, int axis, double* flux, Py_ssize_t pitch) noexcept nogil:
    """Let nothing but normal momentum cross one lane's face."""
    cdef int row
    for row in range(law.rows):
        if law.momentum < 0 or row != law.momentum + axis:
            flux[row * pitch] = 0.0


cdef struct Walk:  # a stencil's way outward from its cell
    Py_ssize_t offset, step
    bint reflected


cdef inline bint is_wall(unsigned char mark) noexcept nogil:
    """Whether a stencil may see mirror images beyond the face."""
    return mark & FACE == WALL or mark & FACE == MIRROR


cdef inline bint walk_inside(Walk* walk, const unsigned char* marks) noexcept nogil:
    """Go one cell further, turning round at a wall. Return False at any other boundary."""
    cdef unsigned char mark = marks[walk.offset + max(walk.step, 0)]
    if mark & FACE == OPEN:
        walk.offset += walk.step
    elif is_wall(mark):
        walk.step, walk.reflected = -walk.step, not walk.reflected
    else:
        return False
    return True


cdef inline bint walk_on(Walk* walk, const unsigned char* marks) noexcept nogil:
    """`walk_inside`, but on into any ghost cells."""
    if not marks[walk.offset + max(walk.step, 0)] & GHOSTS:
        return walk_inside(walk, marks)
    walk.offset += walk.step
    return True


cdef inline int room(const unsigned char* marks, Py_ssize_t step, int radius) noexcept nogil:
    """How many of the next `radius` cells a stencil may use."""
    cdef Walk walk = Walk(0, step, False)
    cdef int count = 0
    while count < radius and walk_on(&walk, marks):
        count += 1
    return count


cdef inline int cells_to_wall(
    const unsigned char* marks, Py_ssize_t step, int radius
) noexcept nogil:
    """How many cells lie before a WALL that has no room for ghost cells; `radius` if none does."""
    cdef unsigned char face
    cdef int count
    for count in range(radius):
        face = marks[count * step + max(step, 0)] & (FACE | GHOSTS)
        if face != OPEN:
            return count if face == WALL else radius
    return radius


cdef inline int gather_side(
    int rows, int momentum, int axis, const unsigned char* marks, const Frames* faces,
    const double* cell, Py_ssize_t pitch, Py_ssize_t step, int radius, double* out,
) noexcept nogil:
    """Copy a cell and one side of its stencil, STRIP apart, and return `room`.

    Past a boundary that is no mirror, the last cell repeats. `faces` is NULL on a Cartesian grid.
    """
    cdef Walk walk = Walk(0, step, False)
    cdef int distance, row, count = 0
    cdef Py_ssize_t mirror = 0
    for distance in range(radius + 1):
        if distance:
            if not walk.reflected:
                mirror = walk.offset + max(walk.step, 0)
            count += walk_on(&walk, marks)
        for row in range(rows):
            out[row * STENCIL_PITCH] = cell[row * pitch + walk.offset]
        if walk.reflected and momentum >= 0:
            reflect(axis, faces, mirror, out + momentum * STENCIL_PITCH)
        out += STRIP if step > 0 else -STRIP
    return count


cdef inline void reflect(
    int axis, const Frames* faces, Py_ssize_t face, double* vector
) noexcept nogil:
    if faces == NULL:
        vector[axis * STENCIL_PITCH] *= -1
        return
    turn_vector(faces.row[COSINE][face], faces.row[SINE][face], vector, vector + STENCIL_PITCH)
    vector[axis * STENCIL_PITCH] *= -1
    turn_vector(faces.row[COSINE][face], -faces.row[SINE][face], vector, vector + STENCIL_PITCH)
