// A stable merge sort of (key, index) pairs. The first run sorts each chunk, each later one merges
// pairs of sorted spans, and the last moves the app's elements to where their indices ended up.

// Two halves, which take turns as a merge's source and target.
layout(std430) buffer SCRATCH { uvec2 glslc_order[]; };

// As bits that sort like the number. Even a NaN then has a place, so no element is lost.
uint glslc_sort_key(uint key) { return key; }
uint glslc_sort_key(int key) { return uint(key) ^ (1u << 31); }
uint glslc_sort_key(float key) {
    uint bits = floatBitsToUint(key);
    if (bits == 1u << 31) return bits;  // -0 equals 0
    return bits >> 31 == 0u ? bits | (1u << 31) : ~bits;
}

uint glslc_key(uint glslc_i) { return glslc_sort_key(KEY); }
void glslc_stash(uint glslc_i, uint glslc_spare) { STASH }
void glslc_restore(uint glslc_i, uint glslc_spare) { RESTORE }

void glslc_sort_chunk(uint first, uint end) {
    for (uint i = first; i < end; i++) {
        uint key = glslc_key(i), place = i;
        for (; place > first; place--) {
            uvec2 earlier = glslc_order[place - 1u];
            if (earlier.x <= key) break;
            glslc_order[place] = earlier;
        }
        glslc_order[place] = uvec2(key, i);
        glslc_stash(i, i);
    }
}

// Writes the places `first` to `end` of the merge of two spans of `width` pairs.
void glslc_merge(uint first, uint end, uint count, uint width, uint source) {
    uint start = first & ~(2u * width - 1u), done = first - start;
    uint left = source + start, leftEnd = source + min(start + width, count);
    uint right = leftEnd, rightEnd = source + min(start + 2u * width, count);

    // Bisects for how many of the `done` pairs before this chunk come from the left span.
    uint low = done - min(done, rightEnd - right), high = min(done, leftEnd - left);
    while (low < high) {
        uint middle = (low + high) / 2u;
        if (glslc_order[left + middle].x <= glslc_order[right + done - middle - 1u].x) low = middle + 1u;
        else high = middle;
    }
    left += low;
    right += done - low;

    uvec2 a = glslc_order[min(left, rightEnd - 1u)], b = glslc_order[min(right, rightEnd - 1u)];
    for (uint i = first; i < end; i++) {
        bool takesLeft = right == rightEnd || (left < leftEnd && a.x <= b.x);
        glslc_order[count - source + i] = takesLeft ? a : b;
        left += uint(takesLeft);
        right += uint(!takesLeft);
        uvec2 next = glslc_order[min(takesLeft ? left : right, rightEnd - 1u)];
        if (takesLeft) a = next;
        else b = next;
    }
}

void main() {
    uint count = glslc_length(), first = glslc_own_chunk() * CHUNK;
    if (first >= count) return;
    uint end = min(first + CHUNK, count);
    uint merges = max(engineIteration, 1u) - 1u;
    uint width = CHUNK << merges, source = merges % 2u * count;
    if (merges > 0u && width / 2u >= count) return;

    if (engineIteration == 0u) glslc_sort_chunk(first, end);
    else if (width < count) glslc_merge(first, end, count, width, source);
    else for (uint i = first; i < end; i++) glslc_restore(i, glslc_order[source + i].y);
}
