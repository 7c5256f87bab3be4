/* The 2D Euler equations as kernels for a ConservationLaw. `data` points to the axis. */
#include <math.h>
#include <stdint.h>

#define GAMMA 1.4
#define KERNEL(name) \
    int name(const double *restrict q, intptr_t stride, double *restrict out, intptr_t out_stride, \
             intptr_t n, void *data)
#define OUT(row) out[(row) * out_stride + i]

typedef struct { double u, v, kinetic, pressure, sound; } Gas; /* u along the axis, v across it */

static inline Gas gas_of(const double *q, intptr_t stride, int normal) {
    double volume = 1 / q[0], u = q[normal * stride] * volume, v = q[(3 - normal) * stride] * volume;
    double kinetic = 0.5 * (u * u + v * v), pressure = (GAMMA - 1) * (q[3 * stride] - q[0] * kinetic);
    return (Gas){u, v, kinetic, pressure, sqrt(GAMMA * pressure * volume)};
}

KERNEL(flux) {
    int normal = 1 + *(int *)data;
#pragma omp simd
    for (intptr_t i = 0; i < n; i++) {
        Gas gas = gas_of(q + i, stride, normal);
        double mass = q[normal * stride + i];
        OUT(0) = mass;
        OUT(normal) = mass * gas.u + gas.pressure;
        OUT(3 - normal) = mass * gas.v;
        OUT(3) = (q[3 * stride + i] + gas.pressure) * gas.u;
    }
    return 0;
}

KERNEL(wave_speeds) {
    int normal = 1 + *(int *)data;
#pragma omp simd
    for (intptr_t i = 0; i < n; i++) {
        Gas gas = gas_of(q + i, stride, normal);
        OUT(0) = gas.u - gas.sound;
        OUT(1) = OUT(2) = gas.u;
        OUT(3) = gas.u + gas.sound;
    }
    return 0;
}

#define ROW(row, a, b, c, d) \
    (OUT(4 * (row)) = (a), OUT(4 * (row) + 1) = (b), OUT(4 * (row) + 2) = (c), OUT(4 * (row) + 3) = (d))

KERNEL(eigenvectors) {
    int normal = 1 + *(int *)data;
#pragma omp simd
    for (intptr_t i = 0; i < n; i++) {
        Gas gas = gas_of(q + i, stride, normal);
        double u = gas.u, v = gas.v, c = gas.sound, h = gas.kinetic + c * c * (1 / (GAMMA - 1));
        ROW(0, 1, 1, 0, 1);
        ROW(normal, u - c, u, 0, u + c);
        ROW(3 - normal, v, v, c, v);
        ROW(3, h - u * c, gas.kinetic, v * c, h + u * c);
    }
    return 0;
}

#define WAVE(row, mass, along, across, energy) \
    (OUT(4 * (row)) = (mass), OUT(4 * (row) + normal) = (along), \
     OUT(4 * (row) + 3 - normal) = (across), OUT(4 * (row) + 3) = (energy))

KERNEL(left_eigenvectors) {
    int normal = 1 + *(int *)data;
#pragma omp simd
    for (intptr_t i = 0; i < n; i++) {
        Gas gas = gas_of(q + i, stride, normal);
        double u = gas.u, v = gas.v, s = 1 / gas.sound, b = 0.5 * (GAMMA - 1) * s * s;
        WAVE(0, b * gas.kinetic + 0.5 * s * u, -b * u - 0.5 * s, -b * v, b);
        WAVE(1, 1 - 2 * b * gas.kinetic, 2 * b * u, 2 * b * v, -2 * b);
        WAVE(2, -v * s, 0, s, 0);
        WAVE(3, b * gas.kinetic - 0.5 * s * u, -b * u + 0.5 * s, -b * v, b);
    }
    return 0;
}
