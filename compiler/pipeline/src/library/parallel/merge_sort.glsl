// A stable merge sort, for short arrays. The first run sorts each chunk, each later one merges
// pairs of sorted spans, and the last moves the app's elements to where their entries ended up.

// Two halves, which take turns as a merge's source and target.
layout(std430) buffer SCRATCH { uvec2 glslc_order[]; };

void glslc_sort_chunk(uint first, uint end) {
    for (uint i = first; i < end; i++) {
        uvec2 entry = glslc_take(i);
        uint place = i;
        for (; place > first; place--) {
            uvec2 earlier = glslc_order[place - 1u];
            if (earlier.x <= entry.x) break;
            glslc_order[place] = earlier;
        }
        glslc_order[place] = entry;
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
    uint end = min(first + CHUNK, count);
    uint merges = max(engineIteration, 1u) - 1u;
    uint width = CHUNK << merges, source = merges % 2u * count;
    bool isDone = merges > 0u && width / 2u >= count;
    if (isDone || first >= count) return;

    if (engineIteration == 0u) glslc_sort_chunk(first, end);
    else if (width < count) glslc_merge(first, end, count, width, source);
    else for (uint i = first; i < end; i++) glslc_give_back(i, glslc_order[source + i]);
}
