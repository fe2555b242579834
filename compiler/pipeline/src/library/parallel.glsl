// Sums, prefix sums, compaction and sorting, over whole arrays of any length.
//
// A call stands in a program's block, in place of a stage, and runs at that place in the frame:
//
//     #ifdef PROGRAM_sort
//         PARALLEL_SORT_BY(stars, stars[].depth);
//     #endif
//
// An array is named as in code, and `[]` stands for each element in turn. An argument that is only
// read may be any expression, such as `length(stars[].velocity)`.

// Each macro only vouches for its call. The compiler makes a program of it, from `parallel/`.

/// Stores the sum of all `values` in `total`, a scalar or a vector in a buffer.
#define PARALLEL_SUM(values, total) PARALLEL_SUM(values, total)

/// Stores the least of all `values` in `least`. Vectors are compared by component.
#define PARALLEL_MIN(values, least) PARALLEL_MIN(values, least)

/// Stores the greatest of all `values` in `greatest`. Vectors are compared by component.
#define PARALLEL_MAX(values, greatest) PARALLEL_MAX(values, greatest)

/// Stores in each element of `sums` the sum of the `values` before it, so the first is zero.
/// The two may be one array.
#define PARALLEL_PREFIX_SUM(values, sums) PARALLEL_PREFIX_SUM(values, sums)

/// Copies the `items` whose `keep` is true or not zero to the start of `kept`, in order, and stores
/// their number in `count`. The rest of `kept` stays as it was. It may be `items` itself.
#define PARALLEL_COMPACT(items, keep, kept, count) PARALLEL_COMPACT(items, keep, kept, count)

/// Sorts an array of `uint`, `int` or `float` in place, least first.
#define PARALLEL_SORT(keys) PARALLEL_SORT(keys)

/// Sorts `keys` in place, least first, and moves each of the `values`, of any type, with its key.
/// Equal keys keep their order.
#define PARALLEL_SORT_PAIRS(keys, values) PARALLEL_SORT_PAIRS(keys, values)

/// Sorts `items`, of any type, in place by a `uint`, `int` or `float` expression, least first.
/// Items with equal keys keep their order.
#define PARALLEL_SORT_BY(items, key) PARALLEL_SORT_BY(items, key)
