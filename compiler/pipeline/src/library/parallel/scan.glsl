// A tree of sums, for the prefix sum and for compaction, which supply the two ends.
//
// Level 0 is the array. Each level above holds one sum for each chunk of the one below, up to a
// level of one chunk. The runs climb the tree, and on the way down make the sums running ones.

layout(std430) buffer SCRATCH { TYPE glslc_sums[]; };

void main() {
    uint levels = 0u, count = glslc_length();
    do { count = glslc_chunks(count); levels++; } while (count > CHUNK);
    if (engineIteration >= 2u * levels) return;
    bool climbs = engineIteration < levels;
    uint level = climbs ? engineIteration : 2u * levels - 1u - engineIteration;

    // Where this level and the one above it start in `glslc_sums`.
    uint start = 0u, above = 0u;
    count = glslc_length();
    for (uint below = 0u; below < level; below++) {
        count = glslc_chunks(count);
        start = above;
        above += count;
    }
    uint own = glslc_own_chunk();
    if (own >= glslc_chunks(count)) return;
    uint first = own * CHUNK, end = min(first + CHUNK, count);

    // The top's sums stay as they are: adding them up here is cheaper than two more runs.
    bool isBelowTop = level + 1u == levels;
    TYPE sum = TYPE(0);
    if (!climbs && own > 0u) {
        for (uint i = isBelowTop ? 0u : own - 1u; i < own; i++) sum += glslc_sums[above + i];
    }
    if (level > 0u) {
        for (uint i = start + first; i < start + end; i++) {
            sum += glslc_sums[i];
            if (!climbs) glslc_sums[i] = sum;
        }
    } else if (climbs) {
        sum = glslc_sum_chunk(first, end);
    } else {
        glslc_finish_chunk(first, end, sum, glslc_sums[own] + (isBelowTop ? sum : TYPE(0)));
    }
    if (climbs) glslc_sums[above + own] = sum;
}
