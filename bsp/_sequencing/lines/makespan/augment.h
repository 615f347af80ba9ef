/* One step of the Hungarian method, in the widest vectors that the processor has. */

#include <stdint.h>

#define BSP_MOST_SLOTS 128     /* rows and columns */
#define BSP_FAR ((1 << 24) - 1) /* no distance is counted beyond this, so that a column's number fits beside it */

/* Assign the free `row` by a shortest augmenting path, and return that path's reduced cost. If it would pass
 * `limit`, return a lower bound above the limit, and change nothing. `closed` is all ones for a column that must
 * keep its row, and `row_of` is negative for a free one. `width` is a multiple of 8. */
#define BSP_AUGMENT(name, attributes)                                                                        \
    attributes static int32_t name(                                                                          \
        const int32_t *cost, int32_t stride, int32_t width, int32_t *row_price, int32_t *column_price,       \
        int32_t *row_of, const uint32_t *closed, int32_t row, int32_t limit) {                               \
        uint32_t distance[BSP_MOST_SLOTS], done[BSP_MOST_SLOTS], reached = 0;                                \
        int32_t via[BSP_MOST_SLOTS], scanned[BSP_MOST_SLOTS], count = 0, column = -1;                        \
        width &= ~7;                                                                                         \
        for (int32_t j = 0; j < width; j++) distance[j] = BSP_FAR, done[j] = closed[j], via[j] = -1;         \
        for (int32_t i = row; i >= 0; i = row_of[column]) {                                                  \
            const int32_t *costs = cost + i * stride;                                                        \
            uint32_t base = reached - (uint32_t)row_price[i], nearest = UINT32_MAX;                          \
            for (int32_t j = 0; j < width; j++) {                                                            \
                uint32_t through = base + (uint32_t)costs[j] - (uint32_t)column_price[j];                    \
                via[j] = through < distance[j] ? column : via[j];                                            \
                distance[j] = through < distance[j] ? through : distance[j];                                 \
                uint32_t key = distance[j] << 8 | (uint32_t)j | done[j] | -(uint32_t)(j == column);          \
                done[j] |= -(uint32_t)(j == column);                                                         \
                nearest = key < nearest ? key : nearest;                                                     \
            }                                                                                                \
            reached = nearest >> 8;                                                                          \
            if ((int32_t)reached > limit || reached == BSP_FAR) return (int32_t)reached;                     \
            scanned[count++] = column = nearest & 255;                                                       \
        }                                                                                                    \
        row_price[row] += reached;                                                                           \
        for (int32_t k = 0; k < count - 1; k++) {                                                            \
            int32_t j = scanned[k], rise = (int32_t)(reached - distance[j]);                                 \
            row_price[row_of[j]] += rise, column_price[j] -= rise;                                           \
        }                                                                                                    \
        for (; column >= 0; column = via[column]) row_of[column] = via[column] < 0 ? row : row_of[via[column]]; \
        return (int32_t)reached;                                                                             \
    }

typedef int32_t (*bsp_augment)(
    const int32_t *, int32_t, int32_t, int32_t *, int32_t *, int32_t *, const uint32_t *, int32_t, int32_t);

BSP_AUGMENT(bsp_augment_plain, )

#if defined(__GNUC__) && defined(__x86_64__) && !defined(_WIN32)
BSP_AUGMENT(bsp_augment_avx2, __attribute__((target("avx2"))))
static bsp_augment bsp_choose_augment(void) {
    return __builtin_cpu_supports("avx2") ? bsp_augment_avx2 : bsp_augment_plain;
}
#else
static bsp_augment bsp_choose_augment(void) { return bsp_augment_plain; }
#endif
