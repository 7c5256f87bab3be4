"""Newton's stress under Stokes's hypothesis, Fourier's law, and a viscosity from a table."""

from libc.string cimport memcpy

from eno._compiled.lanes cimport Lanes

cdef enum:
    OCTAVES = 48  # of internal energy that a table of viscosity covers
    PIECES = 32  # cubics in each


# On a Cartesian grid the components of a face's vectors start with the normal one, and the slopes
# along it are already those in space.
cdef struct Face:
    Lanes velocity[3]
    Lanes across[4]  # the slopes of the velocity and then of the internal energy, by an index
    Lanes along[2][4]
    Lanes normal[2]  # the gradient of the index across the face
    Lanes tangent[2]  # and of that along it
    Lanes area[2]
    Lanes viscosity
    Lanes spreading  # what a radial velocity adds to the divergence


cdef inline Lanes derivative(bint curved, const Face* face, int field, int by) noexcept nogil:
    if curved:
        return face.normal[by] * face.across[field] + face.tangent[by] * face.along[0][field]
    return face.along[by - 1][field] if by else face.normal[0] * face.across[field]


cdef inline Lanes conduction(bint curved, const Face* face, int field) noexcept nogil:
    """A field's gradient, times the face's area."""
    cdef Lanes total = derivative(curved, face, field, 0) * face.area[0]
    return total + derivative(curved, face, field, 1) * face.area[1] if curved else total


cdef inline Lanes normal_strain(Lanes stretching, Lanes divergence) noexcept nogil:
    """The stress over the viscosity."""
    return 2 * stretching - (2.0 / 3) * divergence


cdef inline void viscous_flux(
    int dims, bint curved, const Face* face, Lanes conductivity, Lanes* out
) noexcept nogil:
    """Of momentum and energy. `conductivity` is gamma over the Prandtl number."""
    cdef Lanes strain, total, work = conductivity * conduction(curved, face, dims)
    cdef Lanes divergence = derivative(curved, face, 0, 0)
    cdef Lanes products[3]
    cdef int i, k
    if dims == 2:
        divergence += derivative(curved, face, 1, 1)
    elif dims == 3:
        divergence += derivative(curved, face, 1, 1) + derivative(curved, face, 2, 2)
    divergence += face.spreading
    for i in range(dims):
        for k in range(1 + curved):
            strain = (normal_strain(derivative(curved, face, i, i), divergence) if i == k
                      else derivative(curved, face, i, k) + derivative(curved, face, k, i))
            total = total + strain * face.area[k] if k else strain * face.area[k]
        out[i] = face.viscosity * total
        products[i] = out[i] * face.velocity[i]
    if dims > 1:
        products[0] += products[1] + products[2] if dims == 3 else products[1]
    out[dims] = products[0] + face.viscosity * work


cdef inline double look_up(const double* table, double scale, double energy) noexcept nogil:
    """The bits of the scaled energy give its piece, and the place in that. Beyond the table the
    value at its end holds."""
    cdef double x = scale * energy, top = <double>(1LL << OCTAVES) * (1 - 1e-15)
    cdef long long bits
    x = min(x, top) if x > 1 else 1.0
    memcpy(&bits, &x, sizeof(x))
    table += 4 * ((bits >> 47) - 1023 * PIECES)
    x = <double>(bits & ((1LL << 47) - 1)) * (1.0 / (1LL << 47))
    return table[0] + x * (table[1] + x * (table[2] + x * table[3]))
