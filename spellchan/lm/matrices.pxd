# Integer matrix products for the neural models. The compiler vectorises the plain loops, on x86-64 once for each width
# of registers. The two costly products also have versions for AVX2 or NEON. Integer sums are exact in any order, so
# every version gives the same answer.

from libc.stdint cimport int8_t, int16_t, int32_t

cdef enum:
    TILE_ROWS = 32
    TILE_COLUMNS = 4

cdef extern from * nogil:
    """
    #ifndef SPELLCHAN_WIDE
    #include <stdint.h>
    #include <string.h>
    #if __GNUC__ >= 12 && !defined(__clang__) && defined(__x86_64__) && defined(__GLIBC__)
    #define SPELLCHAN_WIDE __attribute__((target_clones("arch=x86-64-v4", "avx2", "default"), unused))
    #elif defined(__GNUC__) && !defined(__clang__) && defined(__x86_64__) && defined(__GLIBC__)
    #define SPELLCHAN_WIDE __attribute__((target_clones("avx2", "default"), unused))
    #else
    #define SPELLCHAN_WIDE
    #endif
    /* Four rows at a time, so that each load of the input serves four products. */
    SPELLCHAN_WIDE static void multiply_portably(
        const int16_t* matrix, const int16_t* in, size_t rows, size_t width, int32_t* out
    ) {
        for (size_t row = 0; row < rows; row += 4, matrix += 4 * width) {
            int32_t a = 0, b = 0, c = 0, d = 0;
            for (size_t i = 0; i < width; i++) {
                a += matrix[i] * in[i];
                b += matrix[width + i] * in[i];
                c += matrix[2 * width + i] * in[i];
                d += matrix[3 * width + i] * in[i];
            }
            out[row] = a, out[row + 1] = b, out[row + 2] = c, out[row + 3] = d;
        }
    }
    static inline void multiply_tiles_portably(
        const int8_t* tile, const int8_t* in, int rows, int width, int32_t* out
    ) {
        for (int row = 0; row < rows; row += 32) {
            int32_t sums[32] = {0};
            for (int i = 0; i < width; i += 4, tile += 128) {
                const int16_t a = in[i], b = in[i + 1], c = in[i + 2], d = in[i + 3];
                for (int k = 0; k < 32; k++) {
                    sums[k] += (int16_t)(tile[4 * k] * a + tile[4 * k + 1] * b)
                        + (int16_t)(tile[4 * k + 2] * c + tile[4 * k + 3] * d);
                }
            }
            memcpy(out + row, sums, sizeof(sums));
        }
    }
    #if defined(__GNUC__) && defined(__x86_64__)
    #include <immintrin.h>
    /* AVX2 multiplies unsigned bytes by signed ones, so each input gives its sign to its weights. */
    __attribute__((target("avx2"), unused)) static void multiply_tiles_avx2(
        const int8_t* tile, const int8_t* in, int rows, int width, int32_t* out
    ) {
        const __m256i ones = _mm256_set1_epi16(1);
        for (int row = 0; row < rows; row += 32) {
            __m256i sums[4] = {};
            for (int i = 0; i < width; i += 4, tile += 128) {
                int32_t four;
                memcpy(&four, in + i, 4);
                const __m256i inputs = _mm256_set1_epi32(four), sizes = _mm256_abs_epi8(inputs);
                for (int k = 0; k < 4; k++) {
                    const __m256i weights = _mm256_sign_epi8(_mm256_loadu_si256((const __m256i*)tile + k), inputs);
                    sums[k] = _mm256_add_epi32(sums[k], _mm256_madd_epi16(_mm256_maddubs_epi16(sizes, weights), ones));
                }
            }
            for (int k = 0; k < 4; k++) _mm256_storeu_si256((__m256i*)(out + row) + k, sums[k]);
        }
    }
    #define multiply multiply_portably
    #define multiply_tiles (__builtin_cpu_supports("avx2") ? multiply_tiles_avx2 : multiply_tiles_portably)
    #elif defined(__aarch64__) && defined(__ARM_NEON)
    #include <arm_neon.h>
    static inline void multiply_neon(const int16_t* matrix, const int16_t* in, int rows, int width, int32_t* out) {
        for (int row = 0; row < rows; row += 4, matrix += 4 * width) {
            int32x4_t low[4] = {}, high[4] = {};
            int i = 0;
            for (; i + 8 <= width; i += 8) {
                const int16x8_t inputs = vld1q_s16(in + i);
                for (int k = 0; k < 4; k++) {
                    const int16x8_t weights = vld1q_s16(matrix + k * width + i);
                    low[k] = vmlal_s16(low[k], vget_low_s16(weights), vget_low_s16(inputs));
                    high[k] = vmlal_high_s16(high[k], weights, inputs);
                }
            }
            for (int k = 0; k < 4; k++) {
                if (i < width) low[k] = vmlal_s16(low[k], vld1_s16(matrix + k * width + i), vld1_s16(in + i));
                out[row + k] = vaddvq_s32(vaddq_s32(low[k], high[k]));
            }
        }
    }
    /* Each register of `sums` has two rows, as two partial sums each. */
    static inline void multiply_tiles_neon(const int8_t* tile, const int8_t* in, int rows, int width, int32_t* out) {
        for (int row = 0; row < rows; row += 32) {
            int32x4_t sums[16] = {};
            for (int i = 0; i < width; i += 4, tile += 128) {
                int32_t four;
                memcpy(&four, in + i, 4);
                const int8x16_t inputs = vreinterpretq_s8_s32(vdupq_n_s32(four));
                for (int k = 0; k < 16; k += 2) {
                    const int8x16_t weights = vld1q_s8(tile + 8 * k);
                    sums[k] = vpadalq_s16(sums[k], vmull_s8(vget_low_s8(weights), vget_low_s8(inputs)));
                    sums[k + 1] = vpadalq_s16(sums[k + 1], vmull_high_s8(weights, inputs));
                }
            }
            for (int k = 0; k < 16; k += 2) vst1q_s32(out + row + 2 * k, vpaddq_s32(sums[k], sums[k + 1]));
        }
    }
    #define multiply multiply_neon
    #define multiply_tiles multiply_tiles_neon
    #else
    #define multiply multiply_portably
    #define multiply_tiles multiply_tiles_portably
    #endif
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
    # `rows` and `width` must be multiples of 4.
    void multiply(const int16_t* matrix, const int16_t* inputs, int rows, int width, int32_t* out)
    # The matrix is stored in tiles of 32 rows by 4 columns, which need no sums across a register. No weight is -128.
    void multiply_tiles(const int8_t* matrix, const int8_t* inputs, int rows, int width, int32_t* out)
    void multiply_tiles_portably(const int8_t* matrix, const int8_t* inputs, int rows, int width, int32_t* out)
    void add_scaled(int32_t* sums, const int8_t* vector, int weight, int size)
    # sums * scales * factor, clipped to 16 bits.
    void rescale(const int32_t* sums, const float* scales, float factor, int size, int16_t* out)
