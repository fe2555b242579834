// The ends of a sort that moves nothing but its keys. An entry is the key's own bits.

uint glslc_take(uint glslc_i) { return TO_BITS(KEY); }
uint glslc_entry_key(uint entry) { return glslc_sort_key(FROM_BITS(entry)); }
void glslc_give_back(uint glslc_i, uint glslc_entry) { KEY = FROM_BITS(glslc_entry); }
