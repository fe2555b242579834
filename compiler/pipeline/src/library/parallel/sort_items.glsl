// The ends of a sort that orders (key, index) entries, while the app's elements wait in spare arrays.

uint glslc_key(uint glslc_i) { return glslc_sort_key(KEY); }
void glslc_stash(uint glslc_i, uint glslc_spare) { STASH }
void glslc_restore(uint glslc_i, uint glslc_spare) { RESTORE }

uvec2 glslc_take(uint i) {
    glslc_stash(i, i);
    return uvec2(glslc_key(i), i);
}
uint glslc_entry_key(uvec2 entry) { return entry.x; }
void glslc_give_back(uint i, uvec2 entry) { glslc_restore(i, entry.y); }
