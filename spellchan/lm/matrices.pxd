# Integer matrix products for the neural models. The compiler vectorises these loops, on x86-64 once for each width of
# registers. Integer sums are exact in any order, so every version gives the same answer.

from libc.stdint cimport int8_t, int16_t, int32_t

cdef extern from * nogil:
    """
    #ifndef SPELLCHAN_WIDE
    #include <stdint.h>
    #if __GNUC__ >= 12 && !defined(__clang__) && defined(__x86_64__) && defined(__GLIBC__)
    #define SPELLCHAN_WIDE __attribute__((target_clones("arch=x86-64-v4", "avx2", "default"), unused))
    #elif defined(__GNUC__) && !defined(__clang__) && defined(__x86_64__) && defined(__GLIBC__)
    #define SPELLCHAN_WIDE __attribute__((target_clones("avx2", "default"), unused))
    #else
    #define SPELLCHAN_WIDE
    #endif
    /* Four rows at a time, so that each load of the input serves four products. */
    #define SPELLCHAN_MULTIPLY(name, Weight) \\
        SPELLCHAN_WIDE static void name( \\
            const Weight* matrix, const int16_t* in, size_t rows, size_t width, int32_t* out \\
        ) { \\
            for (size_t row = 0; row < rows; row += 4, matrix += 4 * width) { \\
                int32_t a = 0, b = 0, c = 0, d = 0; \\
                for (size_t i = 0; i < width; i++) { \\
                    a += matrix[i] * in[i]; \\
                    b += matrix[width + i] * in[i]; \\
                    c += matrix[2 * width + i] * in[i]; \\
                    d += matrix[3 * width + i] * in[i]; \\
                } \\
                out[row] = a, out[row + 1] = b, out[row + 2] = c, out[row + 3] = d; \\
            } \\
        }
    SPELLCHAN_MULTIPLY(multiply, int16_t)
    SPELLCHAN_MULTIPLY(multiply_bytes, int8_t)
    SPELLCHAN_WIDE static void add_scaled(int32_t* sums, const int8_t* vector, int weight, int size) {
        for (int i = 0; i < size; i++) sums[i] += weight * vector[i];
    }
    /* Only products of floats, which IEEE 754 fixes. A sum could be fused with them on some processors. */
    SPELLCHAN_WIDE static void rescale(const int32_t* sums, const float* scales, float factor, int size, int16_t* out) {
        for (int i = 0; i < size; i++) {
            float value = sums[i] * (scales[i] * factor);
            value = value < 32767.0f ? value : 32767.0f;
            out[i] = (int32_t)(value > -32767.0f ? value : -32767.0f);
        }
    }
    #endif
    """
    # `rows` must be a multiple of 4.
    void multiply(const int16_t* matrix, const int16_t* inputs, int rows, int width, int32_t* out)
    void multiply_bytes(const int8_t* matrix, const int16_t* inputs, int rows, int width, int32_t* out)
    void add_scaled(int32_t* sums, const int8_t* vector, int weight, int size)
    # sums * scales * factor, clipped to 16 bits.
    void rescale(const int32_t* sums, const float* scales, float factor, int size, int16_t* out)
