// A stable radix sort, four bits a pass, from the lowest. The first runs take the entries, and the
// last gives them back. In between, a pass is a run that counts digits and one that moves entries.
//
// An invocation goes through its own chunk in order, with all 16 counters in registers, so it needs
// no atomic and no barrier for an entry. A table of 16 digits is four `uvec4`s.

// Two halves, which take turns as a pass's source and target. See `glslc_address`.
layout(std430) buffer SCRATCH { ENTRY glslc_entries[]; };

layout(std430) buffer COUNTS {
    // The bits in which some keys differ.
    uint glslc_differing;
    // First, a table for each chunk, of the digits in its work group's earlier chunks. Then one for
    // each work group, of all its digits.
    uvec4 glslc_counts[];
};

const uint glslc_lanes = gl_WorkGroupSize.x, glslc_tile = glslc_lanes * CHUNK;

// Neighbouring chunks that are interleaved in memory: an entry of each makes 64 bytes.
const uint glslc_team = 16u / ENTRY_WORDS;

shared uvec4 glslc_tables[4u * glslc_lanes];

// Neighbouring invocations read neighbouring addresses, though each reads a chunk of its own.
uint glslc_address(uint i) {
    return i - i % (glslc_team * CHUNK) + i % CHUNK * glslc_team + i / CHUNK % glslc_team;
}

uint glslc_groups() { return gl_NumWorkGroups.x * gl_NumWorkGroups.y; }
uint glslc_own_group() { return gl_WorkGroupID.y * gl_NumWorkGroups.x + gl_WorkGroupID.x; }
uint glslc_group_table(uint group) { return 4u * (glslc_groups() * glslc_lanes + group); }

void glslc_wait() {
    memoryBarrierShared();
    barrier();
}

// A tally holds a count of four bits for each digit.
uvec2 glslc_tally(uint digit) {
    uint one = 1u << digit % 8u * 4u;
    return digit < 8u ? uvec2(one, 0) : uvec2(0, one);
}

void glslc_add(inout uvec4 table[4], uvec2 tally) {
    const uvec4 low = uvec4(0, 4, 8, 12), high = low + 16u;
    table[0] += uvec4(tally.x) >> low & 15u;
    table[1] += uvec4(tally.x) >> high & 15u;
    table[2] += uvec4(tally.y) >> low & 15u;
    table[3] += uvec4(tally.y) >> high & 15u;
}

// An index that is not constant would put the table in memory.
uint glslc_pick(uvec4 table[4], uint digit) {
    bvec4 bits = notEqual(digit & uvec4(1, 2, 4, 8), uvec4(0));
    uvec4 four = mix(mix(table[0], table[1], bits.zzzz), mix(table[2], table[3], bits.zzzz), bits.wwww);
    uvec2 two = mix(four.xy, four.zw, bits.yy);
    return bits.x ? two.y : two.x;
}

// Four at a time, so that a GPU waits for memory only once. Some may lie past the array's end.
ENTRY[4] glslc_read(uint address) {
    return ENTRY[](glslc_entries[address], glslc_entries[address + glslc_team],
                   glslc_entries[address + 2u * glslc_team], glslc_entries[address + 3u * glslc_team]);
}

void glslc_count(uint address, uint size, uint shift) {
    uvec4 table[4] = uvec4[](uvec4(0), uvec4(0), uvec4(0), uvec4(0));
    uint firstKey = glslc_entry_key(glslc_entries[0]), differing = 0u;
    for (uint done = 0u; done < size; done += 4u) {
        ENTRY entries[4] = glslc_read(address + done * glslc_team);
        uvec2 tally = uvec2(0);
        for (uint i = 0u; i < 4u; i++) {
            uint key = glslc_entry_key(entries[i]);
            bool exists = done + i < size;
            tally += exists ? glslc_tally(key >> shift & 15u) : uvec2(0);
            differing |= exists ? key ^ firstKey : 0u;
        }
        glslc_add(table, tally);
    }
    if (shift == 0u) atomicOr(glslc_differing, differing);

    uint lane = gl_LocalInvocationID.x, group = glslc_own_group();
    for (uint part = 0u; part < 4u; part++) glslc_tables[4u * lane + part] = table[part];
    glslc_wait();
    if (lane < 4u) {
        uvec4 sum = uvec4(0);
        for (uint i = lane; i < 4u * glslc_lanes; i += 4u) {
            glslc_counts[4u * glslc_lanes * group + i] = sum;
            sum += glslc_tables[i];
        }
        glslc_counts[glslc_group_table(group) + lane] = sum;
    }
}

// Where the chunk's first entry of each digit goes: after all lesser digits, and after the same
// digit in earlier chunks.
uvec4[4] glslc_first_places() {
    uint lane = gl_LocalInvocationID.x, own = glslc_group_table(glslc_own_group());
    uvec4 total = uvec4(0), earlier = uvec4(0);
    for (uint i = glslc_group_table(0u) + lane; i < glslc_group_table(glslc_groups()); i += glslc_lanes) {
        uvec4 counts = glslc_counts[i];
        total += counts;
        earlier += i < own ? counts : uvec4(0);
    }
    // The lesser digits in this part of the table count for it, and all four for the later parts.
    uvec4 running = uvec4(0, total.x, total.x + total.y, total.x + total.y + total.z);
    glslc_tables[lane] = earlier + running;
    glslc_tables[glslc_lanes + lane].x = running.w + total.w;
    glslc_wait();
    if (lane < 4u) {
        uvec4 sum = uvec4(0);
        for (uint i = 0u; i < glslc_lanes; i++) {
            if (i % 4u < lane) sum += glslc_tables[glslc_lanes + i].x;
            if (i % 4u == lane) sum += glslc_tables[i];
        }
        glslc_tables[2u * glslc_lanes + lane] = sum;
    }
    glslc_wait();
    uvec4 places[4];
    for (uint part = 0u; part < 4u; part++) {
        places[part] = glslc_tables[2u * glslc_lanes + part] + glslc_counts[4u * glslc_own_chunk() + part];
    }
    return places;
}

void glslc_move(uint address, uint size, uint shift, uint target) {
    uvec4 places[4] = glslc_first_places();
    for (uint done = 0u; done < size; done += 4u) {
        ENTRY entries[4] = glslc_read(address + done * glslc_team);
        uvec2 tally = uvec2(0);
        for (uint i = 0u; i < 4u; i++) {
            uint digit = glslc_entry_key(entries[i]) >> shift & 15u;
            uint place = glslc_pick(places, digit) + ((digit < 8u ? tally.x : tally.y) >> digit % 8u * 4u & 15u);
            // What lies past the array's end stays where it is, which costs less than a branch.
            uint unmoved = address + (done + i) * glslc_team;
            glslc_entries[done + i < size ? target + glslc_address(place) : unmoved] = entries[i];
            tally += glslc_tally(digit);
        }
        glslc_add(places, tally);
    }
}

void main() {
    uint count = glslc_length(), chunk = glslc_own_chunk(), halfSize = glslc_groups() * glslc_tile;
    uint address = glslc_address(chunk * CHUNK), size = min(count - min(chunk * CHUNK, count), CHUNK);

    // The app's elements are taken and given back side by side, and so not by chunks.
    uint teamEnd = min((chunk / glslc_team + 1u) * glslc_team * CHUNK, count);
    bool takes = engineIteration < KEY_RUNS;
    if (takes) {
        if (chunk == 0u) glslc_differing = 0u;
        for (uint i = address + engineIteration * glslc_team; i < teamEnd; i += KEY_RUNS * glslc_team) {
            glslc_entries[glslc_address(i)] = glslc_take(i);
        }
    }

    // High digits that all keys share need no pass. The first pass finds them.
    uint run = engineIteration - KEY_RUNS, pass = run / 2u, passes = takes ? 0u : 1u;
    if (!takes && pass > 0u) passes += uint(findMSB(glslc_differing | 1u)) / 4u;
    uint source = min(pass, passes) % 2u * halfSize;
    if (pass < passes && run % 2u == 0u) glslc_count(source + address, size, 4u * pass);
    if (pass < passes && run % 2u == 1u) glslc_move(source + address, size, 4u * pass, halfSize - source);

    if (pass == 8u) {
        for (uint i = address; i < teamEnd; i += glslc_team) glslc_give_back(i, glslc_entries[source + glslc_address(i)]);
    }
}
