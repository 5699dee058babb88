/* Getting, setting and serialising the FMU state. */

typedef struct {
    char guid[48];
    uint64_t checksum; /* of `state`; set in the serialised form only */
    State state;
} Saved;

/* FNV-1a. It finds accidental damage and is no defence against forgery. */
static uint64_t checksum(const State *state) {
    uint64_t hash = 14695981039346656037u;
    for (size_t i = 0; i < sizeof *state; i++) hash = (hash ^ ((const uint8_t *)state)[i]) * 1099511628211u;
    return hash;
}

static bool is_ours(const Saved *saved) {
    static const char guid[sizeof saved->guid] = GUID;
    return !memcmp(saved->guid, guid, sizeof guid);
}

fmi2Status fmi2GetFMUstate(fmi2Component c, fmi2FMUstate *handle) {
    ENTER(ANY_MODE, handle);
    Saved *saved = *handle ? *handle : calloc(1, sizeof *saved);
    if (!saved) return fail(instance, "out of memory");
    memcpy(saved->guid, GUID, sizeof GUID);
    memcpy(&saved->state, &instance->state, sizeof(State));
    *handle = saved;
    return fmi2OK;
}

fmi2Status fmi2SetFMUstate(fmi2Component c, fmi2FMUstate handle) {
    ENTER(ANY_MODE, handle);
    if (!is_ours(handle)) return fail(instance, MESSAGE_DAMAGED_STATE);
    memcpy(&instance->state, &((Saved *)handle)->state, sizeof(State));
    return fmi2OK;
}

fmi2Status fmi2FreeFMUstate(fmi2Component c, fmi2FMUstate *handle) {
    ENTER(ANY_MODE, true);
    if (handle) {
        free(*handle);
        *handle = NULL;
    }
    return fmi2OK;
}

fmi2Status fmi2SerializedFMUstateSize(fmi2Component c, fmi2FMUstate handle, size_t *size) {
    ENTER(ANY_MODE, handle && size);
    *size = sizeof(Saved);
    return fmi2OK;
}

fmi2Status fmi2SerializeFMUstate(fmi2Component c, fmi2FMUstate handle, fmi2Byte bytes[], size_t size) {
    ENTER(ANY_MODE, handle && bytes);
    if (size < sizeof(Saved)) return fail(instance, "the buffer is smaller than fmi2SerializedFMUstateSize says");
    Saved *saved = handle;
    saved->checksum = checksum(&saved->state);
    memcpy(bytes, saved, sizeof *saved);
    return fmi2OK;
}

fmi2Status fmi2DeSerializeFMUstate(fmi2Component c, const fmi2Byte bytes[], size_t size, fmi2FMUstate *handle) {
    ENTER(ANY_MODE, bytes && handle);
    if (size != sizeof(Saved)) return fail(instance, MESSAGE_DAMAGED_STATE);
    Saved *saved = malloc(sizeof *saved);
    if (!saved) return fail(instance, "out of memory");
    memcpy(saved, bytes, sizeof *saved);
    if (!is_ours(saved) || saved->checksum != checksum(&saved->state)) {
        free(saved);
        return fail(instance, MESSAGE_DAMAGED_STATE);
    }
    *handle = saved;
    return fmi2OK;
}
